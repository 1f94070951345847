//! Every attempt to sign in, with its true status. This log is outside the event chain, so that
//! repeats can be coalesced and its size capped.

use diesel::prelude::*;

use crate::access::authority;
use crate::accounts::Status;
use crate::audit::Tx;
use crate::clock::{MINUTE, Time};
use crate::db::paging::{FETCH, Paged, below};
use crate::db::schema::sign_ins;
use crate::directory::Person;
use crate::error::Result;
use crate::input::{self, EMAIL_LIMIT};

const MOST_ROWS: i64 = 200_000;
const COALESCE_WITHIN: Time = MINUTE;

#[derive(Queryable)]
pub struct Attempt {
    pub id: i64,
    pub at: Time,
    pub portal_id: i64,
    pub person_id: Option<i64>,
    pub typed_id: String,
    /// Whether the email address was typed in place of the login ID.
    pub alternate: bool,
    pub address: String,
    #[diesel(deserialize_as = String)]
    pub status: Status,
    pub failures: i64,
    pub previous_at: Option<Time>,
    pub repeats: i64,
}

/// `whose` is the person named, if any, with the time of their previous sign-in.
pub(super) fn record(
    tx: &mut Tx,
    typed: &str,
    whose: Option<(&Person, Option<Time>)>,
    status: Status,
) -> Result<()> {
    let (typed, address) = (input::excerpt(typed, EMAIL_LIMIT), tx.actor.address_text());
    let person = whose.map(|(person, _)| person);
    let failures = person.map_or(0, |person| person.account.failures);
    let same = sign_ins::table
        .filter(sign_ins::address.eq(&address).and(sign_ins::at.gt(tx.now - COALESCE_WITHIN)))
        .filter(sign_ins::portal_id.eq(tx.actor.portal_id).and(sign_ins::typed_id.eq(&typed)))
        .filter(sign_ins::status.eq(status.as_str()));
    let again = (sign_ins::repeats.eq(sign_ins::repeats + 1), sign_ins::failures.eq(failures));
    if status != Status::Login && diesel::update(same).set(again).execute(tx.conn)? > 0 {
        return Ok(());
    }
    let id: i64 = diesel::insert_into(sign_ins::table)
        .values((
            sign_ins::at.eq(tx.now),
            sign_ins::portal_id.eq(tx.actor.portal_id),
            sign_ins::person_id.eq(person.map(|person| person.id)),
            sign_ins::alternate
                .eq(person.is_some_and(|person| person.login_key != input::key(&typed))),
            sign_ins::typed_id.eq(&typed),
            sign_ins::address.eq(&address),
            sign_ins::status.eq(status.as_str()),
            sign_ins::failures.eq(failures),
            sign_ins::previous_at.eq(whose.and_then(|(_, previous)| previous)),
            sign_ins::repeats.eq(1),
        ))
        .returning(sign_ins::id)
        .get_result(tx.conn)?;
    diesel::delete(sign_ins::table.filter(sign_ins::id.le(id - MOST_ROWS))).execute(tx.conn)?;
    Ok(())
}

/// Newest first, in the portals that the actor administers.
pub fn list(tx: &mut Tx, person_id: Option<i64>, after: &str) -> Result<Paged<Attempt>> {
    let mut query = sign_ins::table.filter(sign_ins::id.lt(below(after))).into_boxed();
    if let Some(portal_id) = authority::records_visible(tx)? {
        query = query.filter(sign_ins::portal_id.eq(portal_id));
    }
    if let Some(person_id) = person_id {
        query = query.filter(sign_ins::person_id.eq(person_id));
    }
    let rows = query.order(sign_ins::id.desc()).limit(FETCH).load(tx.conn)?;
    Ok(Paged::new(rows, |attempt: &Attempt| attempt.id))
}
