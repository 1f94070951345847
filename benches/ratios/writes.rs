//! How many writes a second the event chain allows, and how soon another node acts on one.

use std::io::Write;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

use crate::portal::{Database, Portal, Running, agent, free_port};
use crate::{launcher, median, timed, together};

const ROUND: Duration = Duration::from_secs(4);

pub fn run(database: Database) -> Result<()> {
    let people: String =
        (0..8).map(|n| format!("[[user]]\nlogin_id = 'person{n}'\ninvite = false\n")).collect();
    let portal = Portal::on(database, &(people + &launcher::site(21)))?;
    let (token, port, _server) = (portal.token("app20")?, free_port()?, portal.serve()?);
    let grant = |agent: &ureq::Agent, person: &str, gives: bool| {
        let url = portal.url(&format!("/api/v1/apps/app20/users/{person}/roles/user"));
        let mut answer = match gives {
            true => agent.put(url).header("authorization", &token).send("{}")?,
            false => agent.delete(url).header("authorization", &token).call()?,
        };
        ensure!(
            answer.body_mut().read_to_string()?.contains("\"user\"]") == gives,
            "a grant failed"
        );
        Ok(())
    };
    let client = |person| {
        let (agent, began, mut count) = (agent(), Instant::now(), 0.0);
        while began.elapsed() < ROUND {
            [true, false]
                .into_iter()
                .try_for_each(|gives| grant(&agent, &format!("person{person}"), gives))?;
            count += 2.0;
        }
        Ok(count / began.elapsed().as_secs_f64())
    };
    let writes: f64 = together(8, client)?.iter().sum();
    let mut file = std::fs::File::create(portal.folder.path().join("synced"))?;
    let ((), seconds) = timed(|| {
        Ok((0..500).try_for_each(|_| file.write_all(&[1; 4096]).and_then(|()| file.sync_data()))?)
    })?;
    println!(
        "Grants and revocations: {writes:.0} a second, {:.2} of the disk's {:.0} syncs",
        writes * seconds / 500.0,
        500.0 / seconds
    );

    let mut second = portal.command();
    let _second =
        Running::start(second.args(["serve", "--listen", &format!("127.0.0.1:{port}")]), port)?;
    let (agent, url) =
        (agent(), format!("http://127.0.0.1:{port}/api/v1/apps/app20/users/ana/roles/user"));
    let mut delays = Vec::new();
    for gives in [true, false].repeat(10) {
        let is_allowed = || -> Result<bool> {
            Ok(agent
                .get(&url)
                .header("authorization", &token)
                .call()?
                .body_mut()
                .read_to_string()?
                .contains("true"))
        };
        ensure!(is_allowed()? != gives, "the second node was not warm");
        grant(&agent, "ana", gives)?;
        let began = Instant::now();
        while is_allowed()? != gives {
            ensure!(began.elapsed() < ROUND, "the second node never heard");
            std::thread::sleep(Duration::from_millis(2));
        }
        delays.push(began.elapsed().as_secs_f64());
    }
    let worst = delays.iter().copied().fold(0.0, f64::max);
    println!(
        "Enforced on another node after {:.2} s, and {worst:.2} s at worst (aim: 1 or less)",
        median(delays)
    );
    Ok(())
}
