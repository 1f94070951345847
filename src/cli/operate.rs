//! Commands that look after an existing installation.

use anyhow::{bail, ensure};

use crate::Instance;
use crate::accounts::lifecycle;
use crate::audit::{self, Actor, Verdict};
use crate::clock::Clock;
use crate::config::Settings;
use crate::directory::people;
use crate::node::Node;
use crate::site;

fn open_existing(settings: Settings) -> anyhow::Result<Node> {
    ensure!(
        !settings.database.is_missing(),
        "{} does not exist; name its folder with --data",
        settings.database
    );
    Ok(Instance::open(settings, Clock::System)?.node)
}

pub fn reset(
    settings: Settings,
    login_id: &str,
    portal: &Option<String>,
    directory: &Option<String>,
) -> anyhow::Result<()> {
    let node = open_existing(settings)?;
    let (portal, person, temporary) = node.write_blocking(&Actor::SHELL, |tx| {
        let portal = site::enter(tx, portal, directory)?;
        let mut person = people::named(tx, portal.directory_id, login_id, "")?;
        let temporary = lifecycle::rescue(tx, &mut person)?;
        Ok((portal, person, temporary))
    })?;
    println!("Reset the account of {}.", person.label());
    println!("Temporary password: {}", temporary.password.expose());
    println!(
        "Or choose a password here: {}",
        portal.public_url(&node.settings)?.join(&temporary.route())
    );
    Ok(())
}

pub fn verify(settings: Settings) -> anyhow::Result<()> {
    match open_existing(settings)?.read_blocking(&Actor::SHELL, audit::verify)? {
        Verdict::Whole { events, head } => {
            println!("The log is whole: {events} events, ending in {head}")
        }
        Verdict::Missing(seq) => bail!("event {seq} is missing"),
        Verdict::Changed(seq) => bail!("event {seq} has been changed"),
    }
    Ok(())
}
