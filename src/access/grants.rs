//! Grants: a role held by a person or a group, with who gave it, why, and until when.

use diesel::prelude::*;

use super::{authority, requests};
use crate::apps::{Access, Listing, Role, listing, portals};
use crate::audit::{Tx, Who};
use crate::clock::Time;
use crate::db::MultiBackend;
use crate::db::schema::{self, grants, memberships};
use crate::directory::membership::{self, Party};
use crate::directory::{Group, Person, Source, people};
use crate::error::{Error, InField, Result};
use crate::input::{self, REASON_LIMIT};

#[derive(Clone, Queryable)]
pub struct Grant {
    pub id: i64,
    pub role_id: i64,
    pub person_id: Option<i64>,
    pub group_id: Option<i64>,
    #[diesel(deserialize_as = String)]
    pub source: Source,
    pub granted_by: String,
    pub reason: String,
    pub created_at: Time,
    pub expires_at: Option<Time>,
}

pub struct Terms {
    pub source: Source,
    pub reason: String,
    pub until: Option<Time>,
}

impl Terms {
    pub fn lasting(source: Source, reason: &str) -> Self {
        Self { source, reason: reason.to_owned(), until: None }
    }
}

impl Grant {
    pub fn holds(&self, now: Time) -> bool {
        self.expires_at.is_none_or(|end| now < end)
    }
}

fn current(now: Time) -> grants::BoxedQuery<'static, MultiBackend> {
    grants::table.filter(grants::expires_at.is_null().or(grants::expires_at.gt(now))).into_boxed()
}

pub fn get(tx: &mut Tx, id: i64) -> Result<Grant> {
    Ok(grants::table.find(id).first(tx.conn)?)
}

/// The current grants made directly to this person or to any of these groups.
pub fn held_by(tx: &mut Tx, person_id: Option<i64>, group_ids: Vec<i64>) -> Result<Vec<Grant>> {
    let mut held: Vec<Grant> =
        current(tx.now).filter(grants::person_id.eq(person_id)).load(tx.conn)?;
    if !group_ids.is_empty() {
        held.extend(
            current(tx.now).filter(grants::group_id.eq_any(group_ids)).load::<Grant>(tx.conn)?,
        );
    }
    Ok(held)
}

pub fn made_to(tx: &mut Tx, party: &Party) -> Result<Vec<Grant>> {
    let (person_id, group_id) = party.ids();
    held_by(tx, person_id, group_id.into_iter().collect())
}

/// The current grants of these roles to groups.
pub fn to_groups(tx: &mut Tx, role_ids: Vec<i64>) -> Result<Vec<Grant>> {
    let wanted = grants::role_id.eq_any(role_ids).and(grants::person_id.is_null());
    Ok(current(tx.now).filter(wanted).order(grants::id).load(tx.conn)?)
}

pub fn count_of_roles(tx: &mut Tx, role_ids: Vec<i64>) -> Result<i64> {
    Ok(current(tx.now).filter(grants::role_id.eq_any(role_ids)).count().get_result(tx.conn)?)
}

/// Everyone who is granted this very role, directly or through groups.
pub fn holders(tx: &mut Tx, role: &Role, only_lasting: bool) -> Result<Vec<Person>> {
    let mut held: Vec<Grant> = current(tx.now).filter(grants::role_id.eq(role.id)).load(tx.conn)?;
    held.retain(|grant| !only_lasting || grant.expires_at.is_none());
    let group_ids =
        membership::with_descendants(tx, held.iter().filter_map(|grant| grant.group_id).collect())?;
    people::among(tx, held.iter().filter_map(|grant| grant.person_id).collect(), group_ids)
}

/// The people who have access to an application or, if not `having`, those who lack it.
pub fn people_with_access(tx: &mut Tx, listing: &Listing, having: bool) -> Result<people::Query> {
    let everyone = people::in_directory(portals::get(tx, listing.app.portal_id)?.directory_id);
    if listing.app.access == Access::Everyone {
        return Ok(if having { everyone } else { everyone.filter(schema::people::id.is_null()) });
    }
    let granted =
        to_groups(tx, listing.role_ids())?.iter().filter_map(|grant| grant.group_id).collect();
    let members = memberships::table
        .filter(memberships::group_id.eq_any(membership::with_descendants(tx, granted)?))
        .select(memberships::person_id);
    let direct = grants::table
        .filter(grants::role_id.eq_any(listing.role_ids()).and(grants::person_id.is_not_null()))
        .filter(grants::expires_at.is_null().or(grants::expires_at.gt(tx.now)))
        .select(grants::person_id.assume_not_null());
    let has_access = schema::people::id.eq_any(direct).or(schema::people::id.eq_any(members));
    Ok(if having {
        everyone.filter(has_access)
    } else {
        everyone.filter(diesel::dsl::not(has_access))
    })
}

/// An administrator's grant, or an application's, which is never of a sensitive role. It replaces
/// one with other terms, and settles a waiting request.
pub fn grant(
    tx: &mut Tx,
    listing: &Listing,
    role: &Role,
    to: &Party,
    mut terms: Terms,
) -> Result<()> {
    authority::over_grants(tx, &listing.app)?;
    if matches!(tx.actor.who, Who::Token { .. }) && listing.is_sensitive(role) {
        return Err(Error::Forbidden);
    }
    if to.directory_id() != portals::get(tx, listing.app.portal_id)?.directory_id {
        return Err(Error::NotFound);
    }
    terms.reason = input::lines(&terms.reason, REASON_LIMIT).in_field("reason")?;
    if terms.until.is_some_and(|end| end <= tx.now) {
        return Err(Error::field("until", "The last day must be today or later."));
    }
    if made_to(tx, to)?.iter().any(|held| held.role_id == role.id && held.expires_at == terms.until)
    {
        return Err(Error::field("role", format!("{} already holds that role.", to.label())));
    }
    authority::keeping_an_administrator(tx, |tx| {
        if let Party::Person(person) = to {
            requests::settle_by_grant(tx, role, person, &terms.reason)?;
        }
        store(tx, listing, role, to, terms)
    })
}

/// For callers that have made their own check of the actor.
pub(super) fn store(
    tx: &mut Tx,
    listing: &Listing,
    role: &Role,
    to: &Party,
    terms: Terms,
) -> Result<()> {
    let (person_id, group_id) = to.ids();
    let theirs = grants::person_id.eq(person_id).or(grants::group_id.eq(group_id));
    diesel::delete(grants::table.filter(grants::role_id.eq(role.id)).filter(theirs))
        .execute(tx.conn)?;
    diesel::insert_into(grants::table)
        .values((
            grants::role_id.eq(role.id),
            grants::person_id.eq(person_id),
            grants::group_id.eq(group_id),
            grants::source.eq(terms.source.as_str()),
            grants::granted_by.eq(tx.actor.who.label()),
            grants::reason.eq(&terms.reason),
            grants::created_at.eq(tx.now),
            grants::expires_at.eq(terms.until),
        ))
        .execute(tx.conn)?;
    let portal = portals::get(tx, listing.app.portal_id)?;
    let to_self = person_id.is_some() && person_id == tx.actor.who.person_id();
    let kind = if to_self && terms.source == Source::Administrator {
        "grant.given_to_self"
    } else {
        "grant.given"
    };
    let event = (to.event(kind).in_app(listing.app.id))
        .with("role", listing.qualified(role))
        .with("by way of", terms.source)
        .with("reason", terms.reason)
        .with("until", terms.until.map(|end| portal.show_time(end)).unwrap_or_default());
    tx.record(event)
}

pub fn revoke(tx: &mut Tx, grant: &Grant) -> Result<()> {
    let listing = listing::of_role(tx, grant.role_id)?;
    authority::over_grants(tx, &listing.app)?;
    authority::keeping_an_administrator(tx, |tx| end(tx, grant, "grant.revoked"))
}

/// For the removal of a group, whose caller has checked the actor.
pub(crate) fn revoke_all_of_group(tx: &mut Tx, group: &Group) -> Result<()> {
    held_by(tx, None, vec![group.id])?.iter().try_for_each(|grant| end(tx, grant, "grant.revoked"))
}

fn end(tx: &mut Tx, grant: &Grant, kind: &'static str) -> Result<()> {
    let listing = listing::of_role(tx, grant.role_id)?;
    let holder = Party::from_ids(tx, grant.person_id, grant.group_id)?;
    diesel::delete(grants::table.find(grant.id)).execute(tx.conn)?;
    let role = listing.qualified(listing.role_by_id(grant.role_id)?);
    tx.record(holder.event(kind).in_app(listing.app.id).change("role", role, ""))
}

/// Grants past their end stopped counting then. This only puts it on the record.
pub fn tidy(tx: &mut Tx) -> Result<()> {
    let over: Vec<Grant> =
        grants::table.filter(grants::expires_at.le(tx.now)).limit(1000).load(tx.conn)?;
    for grant in over {
        tx.actor.portal_id = listing::of_role(tx, grant.role_id)?.app.portal_id;
        end(tx, &grant, "grant.expired")?;
    }
    Ok(())
}
