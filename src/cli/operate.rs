//! Commands that look after an existing installation.

use anyhow::{bail, ensure};

use super::NewToken;
use crate::Instance;
use crate::accounts::lifecycle;
use crate::apps::listing;
use crate::apps::tokens::{self, Scope};
use crate::audit::{self, Actor, Verdict};
use crate::clock::{self, Clock};
use crate::config::Settings;
use crate::directory::people;
use crate::error::{Error, Found, InField};
use crate::node::Node;
use crate::site;

pub(super) fn open_existing(settings: Settings) -> anyhow::Result<Node> {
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

pub fn create_token(settings: Settings, wanted: NewToken) -> anyhow::Result<()> {
    let token = open_existing(settings)?.write_blocking(&Actor::SHELL, |tx| {
        let portal = site::enter(tx, &wanted.portal, &wanted.directory)?;
        let unknown = || Error::refused(format!("There is no application {:?}.", wanted.app));
        let app = listing::by_slug(tx, portal.id, &wanted.app).found()?.ok_or_else(unknown)?.app;
        let all = || Scope::all_of(&app).into_iter().map(String::from).collect();
        let scopes = if wanted.scope.is_empty() { all() } else { wanted.scope };
        let last_day = wanted.until.unwrap_or_default();
        let expires_at = clock::day_start(&last_day, 1, &portal.zone()).in_field("--until")?;
        tokens::create(tx, &app, &tokens::Draft { name: wanted.name, scopes, expires_at })
    })?;
    println!("{}", token.expose());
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
