//! Deciding a request, from a mailed link or while signed in.

use diesel::prelude::*;

use super::authority;
use super::grants::{self, Terms};
use super::requests::{self, Case, Status};
use super::routing::{Decider, Link, Router};
use crate::audit::{Tx, Who};
use crate::db::paging::{PAGE_SIZE, Paged};
use crate::db::schema::approval_links;
use crate::db::words;
use crate::directory::Source;
use crate::error::{Error, InField, Result};
use crate::input::{self, REASON_LIMIT};
use crate::language::Text;
use crate::secret::Token;

words! {
    Decision { Approve = "approve", Deny = "deny" }
}

/// How someone came to a request.
#[derive(Clone)]
pub enum Way {
    Link(Token),
    /// By its number, while signed in.
    SignedIn(i64),
}

/// What the actor can do about a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    MayDecide,
    /// Someone has decided it, or the requester has withdrawn it.
    Closed,
    MustSignIn,
    OwnRequest,
    LinkExpired,
    /// They were an approver, and are none now.
    Removed,
}

pub struct Review {
    pub case: Case,
    pub standing: Standing,
    /// In whose name a decision would be made.
    pub decider: Option<Who>,
}

/// Changes nothing.
pub fn review(tx: &mut Tx, way: &Way) -> Result<Review> {
    let actor = tx.actor.who.person_id();
    let (case, decider, expired) = match way {
        Way::Link(token) => {
            let link = link(tx, token)?;
            let case = Case::get(tx, link.request_id)?;
            let decider = decider(tx, &case, |decider| decider.holds(&link))?;
            (case, decider, tx.now >= link.expires_at)
        }
        Way::SignedIn(id) => {
            authority::signed_in(tx)?;
            let case = Case::get(tx, *id)?;
            let decider = decider(tx, &case, |decider| decider.who.person_id() == actor)?;
            (case, Some(decider.ok_or(Error::NotFound)?), false)
        }
    };
    let standing = match &decider {
        None => Standing::Removed,
        Some(_) if !case.is_pending() => Standing::Closed,
        Some(_) if expired => Standing::LinkExpired,
        Some(_) if actor == Some(case.requester.id) => Standing::OwnRequest,
        Some(who) if case.is_sensitive() && (actor.is_none() || actor != who.person_id()) => {
            Standing::MustSignIn
        }
        Some(_) => Standing::MayDecide,
    };
    Ok(Review { case, standing, decider })
}

fn link(tx: &mut Tx, token: &Token) -> Result<Link> {
    Ok(approval_links::table.find(token.hash().to_vec()).first(tx.conn)?)
}

fn decider(tx: &mut Tx, case: &Case, wanted: impl Fn(&Decider) -> bool) -> Result<Option<Who>> {
    Ok(Router::default().deciders(tx, case)?.into_iter().find(wanted).map(|decider| decider.who))
}

/// Returns the standing that the actor had: only with `MayDecide` was anything decided. Writers
/// go in single file, so of two decisions at once the second finds the request closed.
pub fn decide(tx: &mut Tx, way: &Way, decision: &str, comment: &str) -> Result<Standing> {
    let Review { case, standing, decider } = review(tx, way)?;
    let (Standing::MayDecide, Some(who)) = (standing, decider) else { return Ok(standing) };
    let decision =
        Decision::parse(decision).map_err(|_| Error::refused(Text::new("error-decision")))?;
    let comment = input::lines(comment, REASON_LIMIT).in_field("comment")?;
    tx.actor.who = who;
    if decision == Decision::Deny {
        return requests::close(tx, &case, Status::Denied, &comment).map(|()| standing);
    }
    if case.requester.account.is_held() {
        return Err(Error::refused(Text::new("error-requester-held")));
    }
    if !case.listing.app.enabled {
        return Err(Error::refused(Text::new("error-application-disabled")));
    }
    requests::close(tx, &case, Status::Approved, &comment)?;
    let terms = Terms::lasting(Source::Request, &case.request.reason);
    grants::store(tx, &case.listing, &case.role, &case.requester.into(), terms)?;
    Ok(standing)
}

/// Trades an expired link for a new one, which goes to the approver's mailbox as the first did.
pub fn renew(tx: &mut Tx, token: &Token) -> Result<()> {
    let Review { case, standing, .. } = review(tx, &Way::Link(token.clone()))?;
    if standing != Standing::LinkExpired {
        return Err(Error::NotFound);
    }
    diesel::delete(approval_links::table.find(link(tx, token)?.link_hash)).execute(tx.conn)?;
    Router::default().send_links(tx, &case)
}

/// The requests that the actor may decide, oldest first.
pub fn waiting(tx: &mut Tx, after: &str) -> Result<Paged<Case>> {
    let me = Some(authority::signed_in(tx)?.id);
    let (mut after, mut router, mut cases) =
        (after.parse().unwrap_or(0), Router::default(), Vec::new());
    while cases.len() <= PAGE_SIZE {
        let batch = requests::pending_after(tx, Some(tx.actor.portal_id), after)?;
        let Some(last) = batch.last() else { break };
        after = last.id;
        for request in batch {
            let case = Case::of(tx, request)?;
            if router.deciders(tx, &case)?.iter().any(|decider| decider.who.person_id() == me) {
                cases.push(case);
            }
        }
    }
    Ok(Paged::new(cases, |case| case.request.id))
}
