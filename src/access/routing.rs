//! Who may decide a request, and the links that are mailed to them.
//!
//! That set is never stored. It is worked out afresh for every page and decision, so someone who
//! has been removed or disabled is out at once, whatever link they hold.

use std::collections::HashMap;

use diesel::prelude::*;

use super::authority;
use super::requests::{self, Case};
use crate::apps::{Access, Listing, portals};
use crate::audit::{Actor, Tx, Who};
use crate::clock::{DAY, Time};
use crate::db::schema::approval_links;
use crate::directory::{Person, membership, people};
use crate::error::Result;
use crate::input;
use crate::language::{Language, Text};
use crate::mail::{Letter, outbox};
use crate::node::Node;
use crate::secret::Token;

const LINK_LASTS: Time = 7 * DAY;
/// So long after its end, a link can still be traded for a new one.
const LINK_KEPT: Time = 90 * DAY;

#[derive(Clone)]
pub struct Decider {
    pub who: Who,
    /// Empty for a person without mail, who decides at `/approvals`.
    address: String,
    address_key: String,
    language: Language,
}

impl Decider {
    fn person(person: &Person) -> Self {
        Self {
            who: person.who(),
            language: person.language().unwrap_or_default(),
            ..Self::mailbox(person.address())
        }
    }

    fn mailbox(address: &str) -> Self {
        Self {
            who: Who::Mailbox(address.to_owned()),
            address: address.to_owned(),
            address_key: input::key(address),
            language: Language::default(),
        }
    }

    /// A link that went to an address they no longer have is not theirs.
    pub(super) fn holds(&self, link: &Link) -> bool {
        link.person_id == self.who.person_id() && link.address_key == self.address_key
    }
}

#[derive(Queryable)]
pub(super) struct Link {
    pub link_hash: Vec<u8>,
    pub request_id: i64,
    person_id: Option<i64>,
    address_key: String,
    pub expires_at: Time,
}

/// Remembers each application's approvers for the length of one transaction.
#[derive(Default)]
pub struct Router {
    named: HashMap<i64, Vec<Decider>>,
    administrators: HashMap<(i64, i64), Vec<Decider>>,
}

impl Router {
    /// The application's approvers or, if none of them can, the administrators. The requester is
    /// never among them, nor is anyone at the requester's address.
    pub fn deciders(&mut self, tx: &mut Tx, case: &Case) -> Result<Vec<Decider>> {
        let sensitive = case.is_sensitive();
        let eligible = |candidates: &[Decider]| -> Vec<Decider> {
            let fit = |decider: &&Decider| {
                decider.who.person_id().map_or(!sensitive, |id| id != case.requester.id)
                    && case.requester.email_key.as_ref() != Some(&decider.address_key)
            };
            candidates.iter().filter(fit).cloned().collect()
        };
        let app = &case.listing.app;
        let mut deciders =
            eligible(remembered(&mut self.named, app.id, || named(tx, &case.listing))?);
        // The portal's own come first, then those of the installation who can sign in to it.
        for portal_id in [app.portal_id, Actor::DEFAULT_PORTAL] {
            if deciders.is_empty() {
                let key = (portal_id, case.requester.directory_id);
                deciders = eligible(remembered(&mut self.administrators, key, || {
                    administrators(tx, key)
                })?);
            }
        }
        Ok(deciders)
    }

    /// Those who may decide and have an address, but no link yet.
    fn unlinked(&mut self, tx: &mut Tx, case: &Case) -> Result<Vec<Decider>> {
        let sent: Vec<Link> = approval_links::table
            .filter(approval_links::request_id.eq(case.request.id))
            .load(tx.conn)?;
        let mut deciders = self.deciders(tx, case)?;
        deciders.retain(|decider| {
            !decider.address.is_empty() && !sent.iter().any(|link| decider.holds(link))
        });
        Ok(deciders)
    }

    pub(super) fn send_links(&mut self, tx: &mut Tx, case: &Case) -> Result<()> {
        let deciders = self.unlinked(tx, case)?;
        deciders.iter().try_for_each(|decider| send_link(tx, case, decider))?;
        if deciders.is_empty() {
            return Ok(());
        }
        let labels: Vec<_> = deciders.iter().map(|decider| decider.who.label()).collect();
        tx.record(case.event("request.sent").with("to", labels.join(", ")))
    }
}

fn remembered<K: Eq + std::hash::Hash>(
    known: &mut HashMap<K, Vec<Decider>>,
    key: K,
    find: impl FnOnce() -> Result<Vec<Decider>>,
) -> Result<&[Decider]> {
    use std::collections::hash_map::Entry;
    Ok(match known.entry(key) {
        Entry::Occupied(entry) => entry.into_mut(),
        Entry::Vacant(entry) => entry.insert(find()?),
    })
}

fn administrators(tx: &mut Tx, (portal_id, directory_id): (i64, i64)) -> Result<Vec<Decider>> {
    let all = authority::administrators(tx, portal_id)?;
    Ok(all
        .iter()
        .filter(|person| person.directory_id == directory_id)
        .map(Decider::person)
        .collect())
}

/// The approvers whom an application names and who are in a state to act.
fn named(tx: &mut Tx, listing: &Listing) -> Result<Vec<Decider>> {
    if listing.app.access == Access::Assigned {
        return Ok(Vec::new());
    }
    let approvers = || listing.approvers.iter();
    let group_ids =
        membership::with_descendants(tx, approvers().filter_map(|each| each.group_id).collect())?;
    let named =
        people::among(tx, approvers().filter_map(|each| each.person_id).collect(), group_ids)?;
    let now = tx.now;
    let able = |person: &&Person| person.account.is_in_good_standing(now);
    let mut deciders: Vec<Decider> = named.iter().filter(able).map(Decider::person).collect();

    let directory_id = portals::get(tx, listing.app.portal_id)?.directory_id;
    for address in approvers().filter_map(|each| each.address.as_deref()) {
        // Disabling someone also shuts out an entry that names them by address.
        let owners = people::owning_address(tx, directory_id, address)?;
        let barred = !owners.is_empty() && owners.iter().all(|owner| owner.account.is_held());
        let mailbox = Decider::mailbox(address);
        if !barred && deciders.iter().all(|decider| decider.address_key != mailbox.address_key) {
            deciders.push(mailbox);
        }
    }
    Ok(deciders)
}

fn send_link(tx: &mut Tx, case: &Case, to: &Decider) -> Result<()> {
    let (token, expires_at) = (Token::generate()?, tx.now + LINK_LASTS);
    diesel::insert_into(approval_links::table)
        .values((
            approval_links::link_hash.eq(token.hash().to_vec()),
            approval_links::request_id.eq(case.request.id),
            approval_links::person_id.eq(to.who.person_id()),
            approval_links::address_key.eq(&to.address_key),
            approval_links::expires_at.eq(expires_at),
        ))
        .execute(tx.conn)?;
    let portal = portals::get(tx, case.request.portal_id)?;
    let about =
        |id| Text::new(id).with("name", case.requester.name()).with("app", &case.listing.app.name);
    let letter = Letter::new(
        to.language,
        &portal.name,
        about("mail-request-subject"),
        about("mail-request"),
    )
    .fact("label-person", &case.requester.label())
    .fact("field-email", case.requester.address())
    .fact("label-application", &case.listing.app.name)
    .fact("field-role", &case.role.name)
    .fact("field-reason", &case.request.reason)
    .action("mail-review-request", format!("/decide/{}", token.expose()))
    .closing(Text::new(if case.is_sensitive() {
        "mail-request-sensitive"
    } else {
        "mail-request-yours"
    }))
    .closing(Text::new("mail-link-expires").with("time", portal.show_time(expires_at)));
    outbox::queue(tx, portal.id, &to.address, &letter)
}

/// Sends links to whoever has become able to decide a waiting request: a new approver, or the
/// administrators once the last approver is gone.
pub fn reroute(node: &Node) -> Result<()> {
    let mut after = 0;
    loop {
        let (last, due) = node.read_blocking(&Actor::PORTICO, |tx| {
            let batch = requests::pending_after(tx, None, after)?;
            let (last, mut router, mut due) =
                (batch.last().map(|last| last.id), Router::default(), Vec::new());
            for request in batch {
                let case = Case::of(tx, request)?;
                if case.listing.app.enabled && !router.unlinked(tx, &case)?.is_empty() {
                    due.push((case.request.portal_id, case.request.id));
                }
            }
            Ok((last, due))
        })?;
        for (portal_id, id) in due {
            node.write_blocking(&Actor { portal_id, ..Actor::PORTICO }, |tx| {
                match Case::get(tx, id) {
                    Ok(case) if case.is_pending() => Router::default().send_links(tx, &case),
                    Ok(_) | Err(crate::error::Error::NotFound) => Ok(()),
                    Err(error) => Err(error),
                }
            })?;
        }
        match last {
            Some(last) => after = last,
            None => return Ok(()),
        }
    }
}

pub fn tidy(tx: &mut Tx) -> Result<()> {
    let old = approval_links::table.filter(approval_links::expires_at.lt(tx.now - LINK_KEPT));
    diesel::delete(old).execute(tx.conn)?;
    Ok(())
}
