//! A launcher of 20 applications: against a handler that does nothing, and LemonLDAP::NG's menu.

use anyhow::{Result, ensure};

use crate::check::{Peer, bare_handler};
use crate::load::{Load, compare};
use crate::portal::{Database, PASSWORD, Portal};

/// So many applications, of which `ana` and the rest of the group `staff` have the first 20.
pub fn site(apps: usize) -> String {
    let app = |number: usize| {
        format!(
            "[[app]]\nslug = 'app{number}'\nname = 'Application {number}'\ncategory = 'Kind {}'\n\
             description = 'What the ward needs every day.'\nurl = 'https://app{number}.example.org'\n",
            number % 4
        )
    };
    let roles: Vec<_> = (0..20).map(|number| format!("app{number}")).collect();
    format!(
        "[[group]]\nslug = 'staff'\nroles = {roles:?}\n\
         [[user]]\nlogin_id = 'ana'\npassword = '{PASSWORD}'\ngroups = ['staff']\n{}",
        (0..apps).map(app).collect::<String>()
    )
}

pub fn load(name: &'static str, portal: &Portal) -> Result<Load> {
    let mut ana = portal.signed_in("ana")?;
    ensure!(
        ana.get(&portal.url("/"))?.matches("tile-name").count() == 20,
        "there are not 20 tiles"
    );
    Ok(Load { name, url: portal.url("/"), headers: vec![format!("Cookie: {}", ana.cookies(""))] })
}

pub fn run(database: Database) -> Result<()> {
    let (portal, peer) = (Portal::on(database, &site(20))?, Peer::if_named()?);
    let _server = portal.serve()?;
    let ours = load("The launcher", &portal)?;
    let url = format!("http://127.0.0.1:{}/auth/check", bare_handler()?);
    let bare = Load { name: "A bare actix handler", url, headers: ours.headers.clone() };
    let menu = peer.as_ref().map(|peer| peer.load("MENU")).transpose()?;
    let rates = compare(&Vec::from_iter([ours, bare].into_iter().chain(menu)))?;
    println!("Launcher / bare handler: {:.2} (aim: 0.25 or more)", rates[0] / rates[1]);
    match rates.get(2) {
        Some(menu) => {
            println!("Launcher / LemonLDAP::NG's menu: {:.0} (aim: 80 or more)", rates[0] / menu)
        }
        None => println!("LemonLDAP::NG was not measured, as LEMONLDAP is not set"),
    }
    Ok(())
}
