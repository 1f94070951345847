//! Every list of the administration with a million people, against the same with ten thousand.

use anyhow::Result;

use crate::import::people;
use crate::portal::{Portal, output, select};
use crate::{median, timed};

const SITE: &str = "[[unit]]\nslug = 'north'\n[[group]]\nslug = 'nurses'\nroles = ['cases']\n\
    [[app]]\nslug = 'cases'\nurl = 'https://cases.example.org'\n\
    [[app]]\nslug = 'pay'\nurl = 'https://pay.example.org'\n\
    [[separation]]\nslug = 'apart'\nroles = ['cases', 'pay']";

#[rustfmt::skip]
const ROUTES: &[&str] = &[
    "/admin", "/admin/users", "/admin/users?after=u0500000", "/admin/users?q=ka", "/admin/users?q=kalo+sa",
    "/admin/users?q=u0007919", "/admin/users?q=@example.org", "/admin/users?q=nobody",
    "/admin/users?show=waiting", "/admin/users?show=locked", "/admin/users?show=unit:north",
    "/admin/groups", "/admin/groups/nurses", "/admin/units", "/admin/apps", "/admin/apps/cases",
    "/admin/apps/cases/access", "/admin/apps/pay/access", "/admin/apps/cases/access?show=without",
    "/admin/requests", "/admin/ending", "/admin/reviews", "/admin/separations", "/admin/events",
    "/admin/events?topic=grant", "/admin/events?topic=portal", "/admin/events?by=admin",
    "/admin/events?about=u0007919", "/admin/sign-ins", "/admin/mail",
];

/// One in 20 is in a group, one in 50 in a unit, and one in 100 has a grant of their own.
fn filled(count: usize) -> Result<Portal> {
    let portal = Portal::new(SITE)?;
    let more = |n: usize| {
        let cell = |every, offset, text| if n % every == offset { text } else { "" };
        format!(",{},{},{}", cell(20, 0, "nurses"), cell(50, 3, "north"), cell(100, 1, "pay"))
    };
    for start in (0..count).step_by(100_000) {
        let file = people(start..count.min(start + 100_000), ",groups,unit,roles", more);
        output(portal.command().args(["users", "import"]).arg(portal.write("people.csv", &file)?))?;
    }
    Ok(portal)
}

pub fn run() -> Result<()> {
    let portals = [filled(10_000)?, filled(1_000_000)?];
    let _servers = [portals[0].serve()?, portals[1].serve()?];
    let mut admins = [portals[0].signed_in("admin")?, portals[1].signed_in("admin")?];
    let mut worst = 0.0;
    for route in ROUTES {
        let mut times = [Vec::new(), Vec::new()];
        for at in (0..2).cycle().take(102) {
            let (page, seconds) = timed(|| admins[at].get(&portals[at].url(route)))?;
            select(&page, "a[href='/admin/events']", None)?;
            times[at].push(seconds * 1000.0);
        }
        let [small, large] = times.map(median);
        println!("{route:<44}{small:>7.2} ms{large:>8.2} ms{:>7.2}", large / small);
        worst = f64::max(worst, large / small);
    }
    println!("The worst ratio: {worst:.2} (aim: 2 or less)");
    Ok(())
}
