//! When each person last used each application, and daily counts for the charts.
//!
//! A use is a sign-in that went through Portico. A plain link leaves no trace.

use diesel::prelude::*;

use super::authority;
use crate::apps::{App, portals};
use crate::audit::Tx;
use crate::clock::{self, DAY, Time};
use crate::db::schema::{last_uses, tallies};
use crate::db::words;
use crate::directory::Person;
use crate::error::Result;

const KEPT: Time = 400 * DAY;

words! {
    Kind { SignIn = "sign-in", Refusal = "refusal", Use = "use" }
}

#[derive(Queryable)]
pub struct Tally {
    pub day: String,
    #[diesel(deserialize_as = String)]
    pub kind: Kind,
    pub app_id: i64,
    pub times: i64,
}

fn count(tx: &mut Tx, portal_id: i64, kind: Kind, app_id: i64, times: i64) -> Result<()> {
    let day = clock::show_day(tx.now, &portals::get(tx, portal_id)?.zone());
    let row = tallies::table.find((portal_id, &day, kind.as_str(), app_id));
    if diesel::update(row).set(tallies::times.eq(tallies::times + times)).execute(tx.conn)? == 0 {
        diesel::insert_into(tallies::table)
            .values((
                tallies::portal_id.eq(portal_id),
                tallies::day.eq(&day),
                tallies::kind.eq(kind.as_str()),
                tallies::app_id.eq(app_id),
                tallies::times.eq(times),
            ))
            .execute(tx.conn)?;
    }
    Ok(())
}

pub(crate) fn count_attempts(tx: &mut Tx, succeeded: bool, times: i64) -> Result<()> {
    count(tx, tx.actor.portal_id, if succeeded { Kind::SignIn } else { Kind::Refusal }, 0, times)
}

pub(crate) fn note(tx: &mut Tx, person: &Person, app: &App) -> Result<()> {
    diesel::delete(last_uses::table.find((person.id, app.id))).execute(tx.conn)?;
    diesel::insert_into(last_uses::table)
        .values((
            last_uses::person_id.eq(person.id),
            last_uses::app_id.eq(app.id),
            last_uses::at.eq(tx.now),
        ))
        .execute(tx.conn)?;
    count(tx, app.portal_id, Kind::Use, app.id, 1)
}

/// Of any of these applications.
pub fn last(tx: &mut Tx, person_id: i64, app_ids: &[i64]) -> Result<Option<Time>> {
    let theirs = last_uses::person_id.eq(person_id).and(last_uses::app_id.eq_any(app_ids));
    Ok(last_uses::table.filter(theirs).select(last_uses::at).load(tx.conn)?.into_iter().max())
}

/// The current portal's, from this day on.
pub fn since(tx: &mut Tx, day: &str) -> Result<Vec<Tally>> {
    authority::to_read(tx)?;
    let lately = tallies::portal_id.eq(tx.actor.portal_id).and(tallies::day.ge(day));
    let columns = (tallies::day, tallies::kind, tallies::app_id, tallies::times);
    Ok(tallies::table.filter(lately).select(columns).load(tx.conn)?)
}

pub fn tidy(tx: &mut Tx) -> Result<()> {
    let oldest = clock::show_day(tx.now - KEPT, &jiff::tz::TimeZone::UTC);
    diesel::delete(tallies::table.filter(tallies::day.lt(oldest))).execute(tx.conn)?;
    Ok(())
}
