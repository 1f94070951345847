//! Requests for a role, from the requester's side, and how one is closed.

use diesel::prelude::*;

use super::grants::{self, Terms};
use super::routing::Router;
use super::{Holdings, authority};
use crate::apps::{Access, Listing, Role, listing, portals};
use crate::audit::{Event, Tx};
use crate::clock::Time;
use crate::db::paging::{FETCH, Paged, below};
use crate::db::schema::requests;
use crate::db::{MultiBackend, words};
use crate::directory::{Person, Source, people};
use crate::error::{Error, InField, Result};
use crate::input::{self, REASON_LIMIT};
use crate::language::Text;
use crate::signin::throttle::Counter;

words! {
    Status { Pending = "pending", Approved = "approved", Denied = "denied", Withdrawn = "withdrawn" }
}

#[derive(Clone, Queryable)]
pub struct Request {
    pub id: i64,
    pub portal_id: i64,
    pub app_id: i64,
    pub role_id: i64,
    pub person_id: i64,
    pub reason: String,
    #[diesel(deserialize_as = String)]
    pub status: Status,
    pub created_at: Time,
    pub decided_at: Option<Time>,
    pub decided_by: String,
    pub comment: String,
}

/// A request with everything that it names.
pub struct Case {
    pub request: Request,
    pub listing: Listing,
    pub role: Role,
    pub requester: Person,
}

impl Case {
    pub fn of(tx: &mut Tx, request: Request) -> Result<Self> {
        let listing = listing::get(tx, request.app_id)?;
        let role = listing.role_by_id(request.role_id)?.clone();
        Ok(Self { requester: people::get(tx, request.person_id)?, request, listing, role })
    }

    /// A request in the portal that the actor came through.
    pub(super) fn get(tx: &mut Tx, id: i64) -> Result<Self> {
        let request = in_portal(tx).filter(requests::id.eq(id)).first(tx.conn)?;
        Self::of(tx, request)
    }

    pub fn is_pending(&self) -> bool {
        self.request.status == Status::Pending
    }

    pub fn is_sensitive(&self) -> bool {
        self.listing.is_sensitive(&self.role)
    }

    pub(super) fn event(&self, kind: &'static str) -> Event {
        let event = self.requester.event(kind).in_app(self.listing.app.id);
        event.with("request", self.request.id).with("role", self.listing.qualified(&self.role))
    }
}

type Query = requests::BoxedQuery<'static, MultiBackend>;

fn in_portal(tx: &Tx) -> Query {
    requests::table.filter(requests::portal_id.eq(tx.actor.portal_id)).into_boxed()
}

fn pending() -> Query {
    requests::table.filter(requests::status.eq(Status::Pending.as_str())).into_boxed()
}

/// The next batch of waiting requests, oldest first, in one portal or in all.
pub(super) fn pending_after(
    tx: &mut Tx,
    portal_id: Option<i64>,
    after: i64,
) -> Result<Vec<Request>> {
    let mut query = pending().filter(requests::id.gt(after));
    if let Some(portal_id) = portal_id {
        query = query.filter(requests::portal_id.eq(portal_id));
    }
    Ok(query.order(requests::id).limit(FETCH).load(tx.conn)?)
}

pub fn pending_of(tx: &mut Tx, person_id: i64) -> Result<Vec<Request>> {
    Ok(pending().filter(requests::person_id.eq(person_id)).load(tx.conn)?)
}

pub fn any_pending_for(tx: &mut Tx, role: &Role) -> Result<bool> {
    let first = pending().filter(requests::role_id.eq(role.id)).first::<Request>(tx.conn);
    Ok(first.optional()?.is_some())
}

fn newest_first(tx: &mut Tx, query: Query, after: &str) -> Result<Paged<Case>> {
    let rest = query.filter(requests::id.lt(below(after))).order(requests::id.desc());
    Paged::new(rest.limit(FETCH).load(tx.conn)?, |request: &Request| request.id)
        .try_map(|request| Case::of(tx, request))
}

pub fn mine(tx: &mut Tx, after: &str) -> Result<Paged<Case>> {
    let me = authority::signed_in(tx)?;
    newest_first(tx, in_portal(tx).filter(requests::person_id.eq(me.id)), after)
}

/// For administrators: everyone's requests in this portal.
pub fn all(tx: &mut Tx, only_pending: bool, after: &str) -> Result<Paged<Case>> {
    authority::over_portal(tx, tx.actor.portal_id)?;
    let query = if only_pending { pending() } else { requests::table.into_boxed() };
    newest_first(tx, query.filter(requests::portal_id.eq(tx.actor.portal_id)), after)
}

pub enum Asked {
    Granted,
    Waiting,
}

/// Asks for a role. A self-service one is granted at once; any other goes to its approvers.
pub fn ask(tx: &mut Tx, app: &str, role: &str, reason: &str) -> Result<Asked> {
    let me = authority::signed_in(tx)?;
    let listing = listing::by_slug(tx, tx.actor.portal_id, app)?;
    if !listing.app.enabled || listing.app.access == Access::Assigned {
        return Err(Error::NotFound);
    }
    let role = match listing.roles.as_slice() {
        [only] if role.is_empty() => only,
        _ => {
            listing.role(role).map_err(|_| Error::field("role", Text::new("error-choose-role")))?
        }
    };
    if Holdings::read(tx, &me)?.has(&listing, role, tx.now) {
        return Err(Error::field("role", Text::new("error-role-held")));
    }
    let reason = input::lines(reason, REASON_LIMIT).in_field("reason")?;
    if listing.is_self_service(role) {
        if let Some(case) = waiting_for(tx, &me, role)? {
            close(tx, &case, Status::Withdrawn, "")?;
        }
        grants::store(
            tx,
            &listing,
            role,
            &me.into(),
            Terms::lasting(Source::SelfService, &reason),
        )?;
        return Ok(Asked::Granted);
    }
    if waiting_for(tx, &me, role)?.is_some() {
        return Err(Error::field("role", Text::new("error-role-requested")));
    }
    let reason = input::required(reason).in_field("reason")?;
    Counter::requests(&me).spend(tx)?;
    let request = diesel::insert_into(requests::table)
        .values((
            requests::portal_id.eq(listing.app.portal_id),
            requests::app_id.eq(listing.app.id),
            requests::role_id.eq(role.id),
            requests::person_id.eq(me.id),
            requests::reason.eq(&reason),
            requests::status.eq(Status::Pending.as_str()),
            requests::created_at.eq(tx.now),
        ))
        .returning(requests::all_columns)
        .get_result(tx.conn)?;
    let case = Case::of(tx, request)?;
    tx.record(case.event("request.made").with("reason", reason))?;
    Router::default().send_links(tx, &case)?;
    Ok(Asked::Waiting)
}

fn waiting_for(tx: &mut Tx, person: &Person, role: &Role) -> Result<Option<Case>> {
    let request = pending_of(tx, person.id)?.into_iter().find(|request| request.role_id == role.id);
    request.map(|request| Case::of(tx, request)).transpose()
}

pub fn withdraw(tx: &mut Tx, id: i64) -> Result<()> {
    let me = authority::signed_in(tx)?;
    let case = Case::get(tx, id)?;
    if case.requester.id != me.id {
        return Err(Error::NotFound);
    }
    if !case.is_pending() {
        return Err(Error::refused(Text::new("error-request-closed")));
    }
    close(tx, &case, Status::Withdrawn, "")
}

/// An administrator's direct grant answers a waiting request for the same role. It answers
/// their own only when nobody else could.
pub(super) fn settle_by_grant(
    tx: &mut Tx,
    role: &Role,
    person: &Person,
    comment: &str,
) -> Result<()> {
    let Some(case) = waiting_for(tx, person, role)? else { return Ok(()) };
    if tx.actor.who.person_id() == Some(person.id)
        && !Router::default().deciders(tx, &case)?.is_empty()
    {
        return Err(Error::refused(
            "You have asked for this role, and someone else can decide that request.",
        ));
    }
    close(tx, &case, Status::Approved, comment)
}

/// Ends a waiting request in the actor's name, and tells the requester of a decision.
pub(super) fn close(tx: &mut Tx, case: &Case, status: Status, comment: &str) -> Result<()> {
    let decider = tx.actor.who.label().to_owned();
    diesel::update(requests::table.find(case.request.id))
        .set((
            requests::status.eq(status.as_str()),
            requests::decided_at.eq(tx.now),
            requests::decided_by.eq(&decider),
            requests::comment.eq(comment),
        ))
        .execute(tx.conn)?;
    let (kind, subject, opening, action, route) = match status {
        Status::Approved => (
            "request.approved",
            "mail-approved-subject",
            "mail-approved",
            "mail-open-launcher",
            "/",
        ),
        Status::Denied => (
            "request.denied",
            "mail-denied-subject",
            "mail-denied",
            "mail-see-requests",
            "/requests",
        ),
        Status::Withdrawn | Status::Pending => return tx.record(case.event("request.withdrawn")),
    };
    tx.record(case.event(kind).with("comment", comment))?;
    let portal = portals::get(tx, case.request.portal_id)?;
    let about = |id| Text::new(id).with("app", &case.listing.app.name);
    let letter = portal
        .letter(&case.requester, about(subject), about(opening))
        .fact("field-role", &case.role.name)
        .fact("label-decided-by", &decider)
        .fact("field-comment", comment)
        .action(action, route);
    portal.mail(tx, &case.requester, &letter)
}
