//! The job that sends each application its people: it follows the event feed, and then calls.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use diesel::prelude::*;
use serde_json::{Value, json};

use super::endpoint::{Endpoint, Failure, id_of};
use super::queue::{self, Account, Wanted};
use super::targets::{self, Target};
use crate::access::changes;
use crate::apps::{Listing, listing, portals};
use crate::audit::{self, Actor, Tx};
use crate::clock::{HOUR, MINUTE, Time};
use crate::db::schema::scim_targets as row;
use crate::directory::people;
use crate::error::{Error, Found, Result};
use crate::node::Node;

/// How long a node that has stopped keeps the others away.
const LEASE: Time = 5 * MINUTE;
/// How long one application has before it is the next one's turn.
const TURN: Duration = Duration::from_secs(5);
/// An account's dates pass without an event.
const REVIEW_EVERY: Time = HOUR;
const BATCH: usize = 500;

fn back_off(failures: i64) -> Time {
    (5 << failures.clamp(0, 10)).min(HOUR)
}

/// Nothing is sent while the application is disabled, which would deactivate everyone.
fn due(tx: &mut Tx, app_id: i64) -> Result<Option<(Target, Listing)>> {
    let target = targets::get(tx, app_id)?;
    let has_work = target.resting_until <= tx.now
        && (target.position < audit::head(tx.conn)?
            || target.review_at <= tx.now
            || queue::next(tx, app_id)?.is_some());
    let listing = has_work.then(|| listing::get(tx, app_id)).transpose()?;
    Ok(listing.filter(|listing| listing.app.enabled).map(|listing| (target, listing)))
}

pub fn run_due(node: &Node) -> Result<()> {
    let all = |tx: &mut Tx| Ok(row::table.select(row::app_id).load::<i64>(tx.conn)?);
    for id in node.read_blocking(&Actor::PORTICO, all)? {
        if node.read_blocking(&Actor::PORTICO, |tx| due(tx, id)).found()?.flatten().is_none() {
            continue;
        }
        let claim = |tx: &mut Tx| {
            let (target, listing) = due(tx, id)?.ok_or(Error::NotFound)?;
            rest(tx, id, LEASE).map(|()| Turn { node, target, listing })
        };
        node.write_blocking(&Actor::PORTICO, claim).and_then(Turn::take).found()?;
    }
    Ok(())
}

fn rest(tx: &mut Tx, app_id: i64, length: Time) -> Result<()> {
    diesel::update(row::table.find(app_id))
        .set(row::resting_until.eq(tx.now + length))
        .execute(tx.conn)?;
    Ok(())
}

struct Turn<'a> {
    node: &'a Node,
    target: Target,
    listing: Listing,
}

impl Turn<'_> {
    fn read<T>(&self, work: impl FnOnce(&mut Tx) -> Result<T>) -> Result<T> {
        self.node.read_blocking(&Actor::PORTICO, work)
    }

    /// "Not found" if the endpoint has been removed or replaced.
    fn write(&self, work: impl FnOnce(&mut Tx) -> Result<()>) -> Result<()> {
        self.node.write_blocking(&Actor::PORTICO, |tx| {
            if targets::get(tx, self.target.app_id)?.url != self.target.url {
                return Err(Error::NotFound);
            }
            rest(tx, self.target.app_id, LEASE).and_then(|()| work(tx))
        })
    }

    fn take(self) -> Result<()> {
        self.follow()?;
        let (app_id, began) = (self.target.app_id, Instant::now());
        let token = self.read(|tx| self.target.token(tx))?;
        let endpoint =
            Endpoint { outbound: &self.node.settings.scim, url: &self.target.url, token };
        let (mut failures, mut error, mut pause) =
            (self.target.failures, self.target.error.clone(), 0);
        while let Some(account) = self.read(|tx| queue::next(tx, app_id))? {
            match self.send(&endpoint, account)? {
                Some(failure) if failure.is_general => {
                    pause = back_off(failures).max(failure.retry_after.min(HOUR));
                    (failures, error) = (failures + 1, failure.cause);
                }
                _ => (failures, error) = (0, String::new()),
            }
            if pause > 0 || began.elapsed() > TURN {
                break;
            }
        }
        self.write(|tx| {
            let state = (row::failures.eq(failures), row::error.eq(error));
            diesel::update(row::table.find(app_id)).set(state).execute(tx.conn)?;
            rest(tx, app_id, pause)
        })
    }

    /// Queues whoever the new events concern or, if one may concern anyone, whoever differs.
    fn follow(&self) -> Result<()> {
        let (Self { target, listing, .. }, app_id) = (self, self.target.app_id);
        let (position, review_at, ids) = self.read(|tx| {
            let (portal, head) = (portals::get(tx, listing.app.portal_id)?, audit::head(tx.conn)?);
            let news = changes::after(tx, listing, &portal, target.position)?;
            let named = news.changes.iter().map(|change| change.person.as_ref().map(|it| it.id));
            Ok(match named.collect::<Option<BTreeSet<_>>>().filter(|_| tx.now < target.review_at) {
                Some(ids) => (news.next, target.review_at, ids),
                None => (head, tx.now + REVIEW_EVERY, queue::everyone(tx, listing)?),
            })
        })?;
        for batch in Vec::from_iter(ids).chunks(BATCH) {
            let differing = self.read(|tx| {
                listing::get(tx, app_id).and_then(|now| queue::differing(tx, &now, batch))
            })?;
            self.write(|tx| differing.iter().try_for_each(|id| queue::add(tx, app_id, *id)))?;
        }
        self.write(|tx| {
            let own = row::table.find(app_id);
            diesel::update(own).set(row::position.eq(position)).execute(tx.conn)?;
            // Unless an administrator has asked for another in the meantime.
            let unasked = own.filter(row::review_at.eq(target.review_at));
            Ok(diesel::update(unasked)
                .set(row::review_at.eq(review_at))
                .execute(tx.conn)
                .map(drop)?)
        })
    }

    fn send(&self, endpoint: &Endpoint, mut account: Account) -> Result<Option<Failure>> {
        let wanted = self.read(|tx| match listing::get(tx, account.app_id)? {
            listing if listing.app.enabled => Wanted::of(tx, &listing, account.person_id),
            _ => Err(Error::NotFound),
        })?;
        let outcome = self.call(endpoint, &account, &wanted);
        self.write(|tx| {
            match &outcome {
                Ok(remote_id) => {
                    (account.remote_id, account.digest) = (remote_id.clone(), wanted.digest());
                    (account.active, account.due_at) = (matches!(wanted, Wanted::Active(_)), None);
                    (account.tries, account.error) = (0, String::new());
                }
                Err(failure) => {
                    let wait = if failure.is_general { 1 } else { back_off(account.tries) };
                    (account.due_at, account.error) = (Some(tx.now + wait), failure.cause.clone());
                    account.tries += 1;
                }
            }
            queue::store(tx, &account)
        })?;
        Ok(outcome.err())
    }

    /// Returns the ID that the application then has for them, if any.
    fn call(
        &self,
        endpoint: &Endpoint,
        account: &Account,
        wanted: &Wanted,
    ) -> Result<String, Failure> {
        let id = Some(account.remote_id.as_str()).filter(|id| !id.is_empty());
        let known = || id.map_or(Ok(None), |id| endpoint.get(id));
        match wanted {
            Wanted::Erased => id.map_or(Ok(()), |id| endpoint.delete(id)).map(|()| String::new()),
            Wanted::Inactive(uid) => {
                let theirs = match known()? {
                    // A call whose answer was lost may have made them all the same.
                    None if account.tries > 0 => match endpoint.find("externalId", uid) {
                        Err(failure) if !failure.is_general => None,
                        other => other?,
                    },
                    other => other,
                };
                theirs
                    .map_or(Ok(String::new()), |it| endpoint.update(it, &json!({"active": false})))
            }
            Wanted::Active(ours) => {
                if let Some(theirs) = known()? {
                    return endpoint.update(theirs, ours);
                }
                let name = ours["userName"].as_str().unwrap_or_default();
                let Some(theirs) = endpoint.find("userName", name)? else {
                    return endpoint.create(ours);
                };
                if theirs["externalId"] != ours["externalId"] {
                    self.may_adopt(account, &theirs)?;
                }
                endpoint.update(theirs, ours)
            }
        }
    }

    /// An account that the application had already is theirs only if nobody else here had it, and
    /// they did not choose the name themselves.
    fn may_adopt(&self, account: &Account, theirs: &Value) -> Result<(), Failure> {
        let (remote_id, marked) =
            (&id_of(theirs)?, theirs["externalId"].as_str().unwrap_or_default());
        let is_free = self.read(|tx| {
            let person = people::get(tx, account.person_id)?;
            let other =
                people::by_uid(tx, person.directory_id, &marked.replace('\0', "")).found()?;
            Ok(!person.source.is_self_made()
                && other.is_none()
                && !queue::is_taken(tx, account.app_id, remote_id)?)
        });
        match is_free.map_err(|error| Failure::of_one(&error.to_string()))? {
            true => Ok(()),
            false => Err(Failure::of_one(
                "Its account of that name may be somebody else's. Rename or delete that one there.",
            )),
        }
    }
}
