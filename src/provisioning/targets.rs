//! An application's SCIM endpoint: where it is, and how sending to it is going.

use anyhow::Context;
use diesel::prelude::*;
use secrecy::{ExposeSecret, SecretString};
use serde::Deserialize;

use crate::access::authority;
use crate::apps::{App, listing};
use crate::audit::{self, Tx};
use crate::clock::Time;
use crate::db::schema::{scim_accounts as account, scim_targets as row};
use crate::directory::{Person, people};
use crate::error::{Error, Found, Problems, Result};
use crate::input;
use crate::language::Text;

const TOKEN_LIMIT: usize = 4000;
const MOST_FAULTS: i64 = 50;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Draft {
    pub url: String,
    /// If empty, the token stays as it is.
    #[serde(default, deserialize_with = "crate::config::secret_value::read")]
    pub token: String,
}

#[derive(Queryable)]
pub struct Target {
    pub app_id: i64,
    pub url: String,
    key_id: String,
    sealed_token: Vec<u8>,
    pub(super) position: i64,
    pub(super) review_at: Time,
    pub resting_until: Time,
    pub failures: i64,
    pub error: String,
}

pub struct Status {
    pub target: Target,
    pub active: i64,
    pub inactive: i64,
    pub waiting: i64,
    /// Who could not be sent, why, and when they are tried again. An erased person is `None`.
    pub faults: Vec<(Option<Person>, String, Time)>,
}

fn owner(app_id: i64) -> Vec<u8> {
    format!("scim token {app_id}").into_bytes()
}

crate::db::resealing!(scim_targets, app_id, sealed_token, |app_id: i64| owner(app_id));

impl Target {
    pub(super) fn token(&self, tx: &Tx) -> Result<SecretString> {
        let bytes = tx.ring.named(&self.key_id)?.open(&owner(self.app_id), &self.sealed_token)?;
        Ok(String::from_utf8(bytes).context("a stored token is damaged")?.into())
    }

    /// Whether everyone is about to be compared.
    pub fn is_comparing(&self) -> bool {
        self.review_at == 0
    }
}

pub(crate) fn get(tx: &mut Tx, app_id: i64) -> Result<Target> {
    Ok(row::table.find(app_id).first(tx.conn)?)
}

/// It makes Portico call an address, which is not for an application's owner to choose.
fn manage(tx: &mut Tx, app: &App) -> Result<()> {
    authority::over_portal(tx, app.portal_id)?;
    if app.is_administration() { Err(Error::NotFound) } else { Ok(()) }
}

fn address(typed: &str) -> Result<String, Text> {
    let text = input::web_url(typed)?;
    match url::Url::parse(&text) {
        Ok(url) if url.query().or(url.fragment()).is_some() => {
            Err("The address cannot have a ? or #.".into())
        }
        Ok(url) if url.scheme() == "https" || input::is_loopback(&url) => {
            Ok(text.trim_end_matches('/').into())
        }
        _ => Err("The address must start with https://, unless it is on this machine.".into()),
    }
}

pub fn set(tx: &mut Tx, app: &App, draft: &Draft) -> Result<()> {
    manage(tx, app)?;
    let (old, mut problems) = (get(tx, app.id).found()?, Problems::default());
    let url = problems.take("url", address(&draft.url));
    let kept = old.as_ref().filter(|old| old.url == url).map(|old| old.token(tx)).transpose()?;
    let kept = kept.as_ref().map(ExposeSecret::expose_secret);
    let token = match draft.token.trim() {
        "" => kept.ok_or_else(|| Text::new("error-required")),
        typed
            if typed.len() <= TOKEN_LIMIT && typed.bytes().all(|byte| byte.is_ascii_graphic()) =>
        {
            Ok(typed)
        }
        _ => {
            Err(format!("A token has up to {TOKEN_LIMIT} letters, digits and signs, and no space.")
                .into())
        }
    };
    let token = problems.take("token", token);
    problems.finish()?;
    if kept == Some(token) {
        return Ok(());
    }
    let key = tx.ring.current();
    let values = (
        (
            row::key_id.eq(&key.id),
            row::sealed_token.eq(key.seal(&owner(app.id), token.as_bytes())?),
        ),
        (row::resting_until.eq(0), row::failures.eq(0), row::error.eq(""), row::review_at.eq(0)),
    );
    if kept.is_some() {
        diesel::update(row::table.find(app.id)).set(values).execute(tx.conn)?;
        hurry(tx, app)?;
    } else {
        // The IDs that one endpoint gave mean nothing at another.
        diesel::delete(row::table.find(app.id)).execute(tx.conn)?;
        let place =
            (row::app_id.eq(app.id), row::url.eq(&url), row::position.eq(audit::head(tx.conn)?));
        diesel::insert_into(row::table).values((place, values)).execute(tx.conn)?;
    }
    let before = old.map(|old| old.url).unwrap_or_default();
    tx.record(app.event("app.scim_set").change("address", before, url).with("token", "changed"))
}

fn hurry(tx: &mut Tx, app: &App) -> Result<()> {
    let waiting = account::app_id.eq(app.id).and(account::due_at.is_not_null());
    diesel::update(account::table.filter(waiting))
        .set(account::due_at.eq(tx.now))
        .execute(tx.conn)?;
    Ok(())
}

/// The application keeps the accounts that it has.
pub fn remove(tx: &mut Tx, app: &App) -> Result<()> {
    manage(tx, app)?;
    let url = get(tx, app.id)?.url;
    diesel::delete(row::table.find(app.id)).execute(tx.conn)?;
    tx.record(app.event("app.scim_removed").change("address", url, ""))
}

/// Sends everyone again at once, as after the application has lost its data.
pub fn resend(tx: &mut Tx, app: &App) -> Result<()> {
    manage(tx, app)?;
    // Otherwise the rest is the lease of a node that is at work.
    let target = get(tx, app.id)?;
    let rest = if target.failures > 0 { 0 } else { target.resting_until };
    let now = (row::review_at.eq(0), row::resting_until.eq(rest));
    diesel::update(row::table.find(app.id)).set(now).execute(tx.conn)?;
    let theirs = account::table.filter(account::app_id.eq(app.id));
    diesel::update(theirs).set(account::digest.eq("")).execute(tx.conn)?;
    hurry(tx, app)?;
    tx.record(app.event("app.scim_resent"))
}

pub fn status(tx: &mut Tx, app: &App) -> Result<Option<Status>> {
    manage(tx, app)?;
    let Some(target) = get(tx, app.id).found()? else { return Ok(None) };
    let theirs = || account::table.filter(account::app_id.eq(app.id));
    let sent =
        |active: bool| theirs().filter(account::remote_id.ne("").and(account::active.eq(active)));
    let faulty =
        theirs().filter(account::error.ne("")).order(account::person_id).limit(MOST_FAULTS);
    let mut faults = Vec::new();
    let columns = (account::person_id, account::error, account::due_at);
    for (id, error, due_at) in
        faulty.select(columns).load::<(i64, String, Option<Time>)>(tx.conn)?
    {
        faults.push((people::get(tx, id).found()?, error, due_at.unwrap_or(tx.now)));
    }
    Ok(Some(Status {
        target,
        active: sent(true).count().get_result(tx.conn)?,
        inactive: sent(false).count().get_result(tx.conn)?,
        waiting: theirs().filter(account::due_at.is_not_null()).count().get_result(tx.conn)?,
        faults,
    }))
}

/// The current portal's applications to which something could not be sent, for its administrators.
pub fn troubled(tx: &mut Tx) -> Result<Vec<App>> {
    if !authority::powers_here(tx)?.admin {
        return Ok(Vec::new());
    }
    let failing = account::table.filter(account::due_at.is_not_null().and(account::error.ne("")));
    let mut apps = Vec::new();
    for id in failing.select(account::app_id).distinct().load::<i64>(tx.conn)? {
        apps.extend(
            Some(listing::get(tx, id)?.app).filter(|app| app.portal_id == tx.actor.portal_id),
        );
    }
    Ok(apps)
}
