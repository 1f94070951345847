//! Who may decide a request, and the links that are mailed to them.
//!
//! That set is never stored. It is worked out afresh for every page and decision, so someone who
//! has been removed or disabled is out at once, whatever link they hold.

use diesel::prelude::*;

use super::deciders::{Decider, Seat, Seating};
use super::requests::Case;
use super::timeline::{self, Kind};
use super::{Holdings, authority};
use crate::apps::{Access, Portal, portals};
use crate::audit::Tx;
use crate::clock::{DAY, Time};
use crate::db::schema::approval_links;
use crate::directory::people;
use crate::error::Result;
use crate::language::Text;
use crate::mail::Letter;
use crate::secret::Token;

const LINK_LASTS: Time = 7 * DAY;
/// So long after its end, a link can still be traded for a new one.
const LINK_KEPT: Time = 90 * DAY;

#[derive(Queryable)]
pub(super) struct Link {
    pub link_hash: Vec<u8>,
    pub request_id: i64,
    pub person_id: Option<i64>,
    pub address_key: String,
    pub expires_at: Time,
}

impl Link {
    pub fn is_of(&self, decider: &Decider) -> bool {
        decider.holds(self.person_id, &self.address_key)
    }
}

#[derive(Default)]
pub struct Router(Seating);

impl Router {
    /// Whoever may decide the step that the request is at, each with the seat that they would fill.
    /// What nobody can decide goes to the administrators. Nobody decides a request that they made,
    /// that is for them, or of which they have decided a part.
    pub fn deciders(&mut self, tx: &mut Tx, case: &Case) -> Result<Vec<(Decider, usize)>> {
        let (plan, portal) = (&case.request.plan, portals::get(tx, case.request.portal_id)?);
        let mut barred =
            [Seat::identities(&case.requester), plan.parties.clone(), plan.voters.clone()].concat();
        if let Some(id) = case.request.asker_id {
            barred.extend(Seat::identities(&people::get(tx, id)?));
        }
        let sensitive = case.is_sensitive();
        let fit = |each: &Decider| {
            !each.identities.iter().any(|identity| barred.contains(identity))
                && (!sensitive || each.who.person_id().is_some())
        };
        let mut found = Vec::new();
        let open = open_seats(case);
        for (at, seats) in &open {
            let mut able = self.seated(tx, &portal, case, seats)?;
            able = may_give(tx, case, able.into_iter().filter(fit))?;
            if able.is_empty() {
                let administrators = self.0.administrators(tx, &portal, fit)?;
                able = may_give(tx, case, administrators)?;
            }
            found.push((*at, able));
        }
        // Someone who could fill several seats takes the one that fewest others could.
        found.sort_by_key(|(_, able)| able.len());
        if let Some((at, _)) = open.first().filter(|_| plan.escalated) {
            let mut further = self.seated(tx, &portal, case, &plan.timing.escalate_to)?;
            further.retain(fit);
            if further.is_empty() {
                further = self.0.administrators(tx, &portal, fit)?;
            }
            found.push((*at, may_give(tx, case, further)?));
        }
        let mut all: Vec<_> = found
            .into_iter()
            .flat_map(|(at, able)| able.into_iter().map(move |each| (each, at)))
            .collect();
        all.sort_by_key(|(each, _)| (each.who.person_id().is_none(), !each.stands_for.is_empty()));
        let mut seen = Vec::new();
        all.retain(|(each, _)| {
            !each.is_among(&seen) && {
                seen.push(each.clone());
                true
            }
        });
        Ok(all)
    }

    fn seated(
        &mut self,
        tx: &mut Tx,
        portal: &Portal,
        case: &Case,
        seats: &[Seat],
    ) -> Result<Vec<Decider>> {
        let mut all = Vec::new();
        for seat in seats {
            let manager =
                case.requester.manager_id.filter(|_| *seat == Seat::Manager).map(Seat::Person);
            all.extend_from_slice(&self.0.occupants(
                tx,
                portal,
                Some(&case.listing.app),
                manager.as_ref().unwrap_or(seat),
            )?);
        }
        Ok(all)
    }

    /// Those who may decide and have an address.
    pub(super) fn reachable(&mut self, tx: &mut Tx, case: &Case) -> Result<Vec<Decider>> {
        Ok(self
            .deciders(tx, case)?
            .into_iter()
            .map(|(each, _)| each)
            .filter(|each| !each.address.is_empty())
            .collect())
    }

    /// Those of them who have no link yet.
    pub(super) fn unlinked(&mut self, tx: &mut Tx, case: &Case) -> Result<Vec<Decider>> {
        let sent: Vec<Link> = approval_links::table
            .filter(approval_links::request_id.eq(case.request.id))
            .load(tx.conn)?;
        let mut deciders = self.reachable(tx, case)?;
        deciders.retain(|decider| !sent.iter().any(|link| link.is_of(decider)));
        Ok(deciders)
    }

    pub(super) fn send_links(&mut self, tx: &mut Tx, case: &Case) -> Result<()> {
        let deciders = self.unlinked(tx, case)?;
        send(tx, case, &deciders, Kind::Sent)
    }
}

/// What the step still needs: one approval from each of these lists of seats.
fn open_seats(case: &Case) -> Vec<(usize, Vec<Seat>)> {
    let plan = &case.request.plan;
    match plan.step() {
        None if case.listing.app.access == Access::Assigned => vec![(0, Vec::new())],
        None => vec![(0, case.listing.approvers.iter().map(|approver| approver.seat()).collect())],
        Some(step) if !step.all => vec![(0, step.seats.clone())],
        Some(step) => {
            let open = step.seats.iter().enumerate().filter(|(at, _)| !plan.filled.contains(at));
            open.map(|(at, seat)| (at, vec![seat.clone()])).collect()
        }
    }
}

/// Nobody gives more of the administration than they hold, so its last step is for those who do.
fn may_give(
    tx: &mut Tx,
    case: &Case,
    deciders: impl IntoIterator<Item = Decider>,
) -> Result<Vec<Decider>> {
    if !case.listing.app.is_administration() || !case.request.plan.is_at_last_step() {
        return Ok(deciders.into_iter().collect());
    }
    let mut able = Vec::new();
    for decider in deciders {
        let Some(person) = decider.who.person_id().map(|id| people::get(tx, id)).transpose()?
        else {
            continue;
        };
        if authority::powers_of(tx, &person, case.request.portal_id)?.admin
            || Holdings::read(tx, &person)?.has(&case.listing, &case.role, tx.now)
        {
            able.push(decider);
        }
    }
    Ok(able)
}

/// A new link to each, whether or not they have one. `kind` is `Sent` or `Reminded`.
pub(super) fn send(tx: &mut Tx, case: &Case, deciders: &[Decider], kind: Kind) -> Result<()> {
    if deciders.is_empty() {
        return Ok(());
    }
    let reminder = kind == Kind::Reminded;
    deciders.iter().try_for_each(|decider| send_link(tx, case, decider, reminder))?;
    let labels = deciders.iter().map(|decider| decider.who.label()).collect::<Vec<_>>().join(", ");
    timeline::note(tx, case, kind, &labels, "")?;
    tx.record(
        case.event(if reminder { "request.reminded" } else { "request.sent" }).with("to", labels),
    )
}

fn send_link(tx: &mut Tx, case: &Case, to: &Decider, reminder: bool) -> Result<()> {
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
    let subject = about(if reminder { "mail-reminder-subject" } else { "mail-request-subject" });
    let letter = Letter::new(to.language, &portal.name, subject, about("mail-request"))
        .fact("label-person", &case.requester.label())
        .fact("field-email", case.requester.address())
        .fact("label-asked-by", &case.request.asked_by)
        .fact("label-application", &case.listing.app.name)
        .fact("field-role", &case.role.name)
        .fact("field-reason", &case.request.reason)
        .fact("label-days", &case.days().map(|days| days.to_string()).unwrap_or_default())
        .fact("label-step", case.request.plan.step_name())
        .fact("label-standing-in", &to.stands_for)
        .action("mail-review-request", format!("/decide/{}", token.expose()))
        .closing(Text::new(if case.is_sensitive() {
            "mail-request-sensitive"
        } else {
            "mail-request-yours"
        }))
        .closing(Text::new("mail-link-expires").with("time", portal.show_time(expires_at)));
    portal.send(tx, &to.address, &letter)
}

pub fn tidy(tx: &mut Tx) -> Result<()> {
    let old = approval_links::table.filter(approval_links::expires_at.lt(tx.now - LINK_KEPT));
    diesel::delete(old).execute(tx.conn)?;
    Ok(())
}
