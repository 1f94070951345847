//! Erasing a person. What happened stays on record, and no longer says who they were.

use diesel::prelude::*;

use super::{Person, people, search, source};
use crate::access::deciders::Seat;
use crate::access::{authority, custody, reviews};
use crate::apps::portals;
use crate::audit::erasure::{self, ERASED};
use crate::audit::{Event, Subject, Tx};
use crate::db::schema::{
    self, approval_links, approvers, apps, denials, imports, outbox, requests, review_links,
    sign_ins,
};
use crate::db::{bulk, containing};
use crate::error::{Error, Result};
use crate::input;

/// The columns that hold someone's label after they have acted, or been named.
const LABELS: &[(&str, &str)] = &[
    ("api_tokens", "created_by"),
    ("grants", "granted_by"),
    ("memberships", "added_by"),
    ("nestings", "added_by"),
    ("request_notes", "who"),
    ("requests", "asked_by"),
    ("requests", "decided_by"),
    ("review_items", "decided_by"),
    ("review_items", "given_by"),
    ("reviews", "started_by"),
];
/// Those that may name them as an approver, by their address.
const SEATS: &[(&str, &str)] =
    &[("apps", "workflow"), ("requests", "plan"), ("reviews", "reviewers")];

pub fn erase(tx: &mut Tx, person: &Person) -> Result<()> {
    custody::over_account(tx, person)?;
    if tx.actor.who.person_id() == Some(person.id) {
        return Err(Error::refused("You cannot erase yourself. Ask another administrator."));
    }
    people::refuse_if_needed(tx, person)?;
    authority::keeping_an_administrator(tx, |tx| {
        search::remove(tx, person)?;
        Ok(diesel::delete(schema::people::table.find(person.id)).execute(tx.conn)?)
    })?;
    let portal_ids: Vec<i64> =
        portals::sharing(tx, person.directory_id)?.iter().map(|portal| portal.id).collect();
    let (mut labels, mut addresses) = erasure::erase_person(tx, person.id)?;
    labels.insert(person.label());
    addresses.extend(person.email.clone());
    for label in &labels {
        erasure::erase_mention(tx, &portal_ids, label)?;
        for column in LABELS {
            bulk::replace_in(tx.conn, *column, true, &portal_ids, label, ERASED)?;
        }
        erase_from_subjects(
            tx,
            &portal_ids,
            label.rsplit_once(" (").map_or(label, |(name, _)| name),
        )?;
    }
    for address in &addresses {
        // An address that somebody else has too is still theirs.
        if people::by_address(tx, person.directory_id, address)?.is_empty() {
            erase_address(tx, person, &portal_ids, address)?;
        }
    }
    erase_records(tx, person, &portal_ids)?;
    tx.record(Event::new("person.erased", Subject::Person(person.id), ERASED))
}

/// Mail to other people about their requests or registration has their name in its subject.
fn erase_from_subjects(tx: &mut Tx, portal_ids: &[i64], name: &str) -> Result<()> {
    let ours = outbox::table.filter(outbox::portal_id.eq_any(portal_ids));
    let naming = ours.filter(outbox::subject.like(containing(name)).escape('\\'));
    for (id, subject) in
        naming.select((outbox::id, outbox::subject)).load::<(i64, String)>(tx.conn)?
    {
        let without = outbox::subject.eq(erasure::without(&subject, name));
        diesel::update(outbox::table.find(id)).set(without).execute(tx.conn)?;
    }
    Ok(())
}

fn erase_address(tx: &mut Tx, person: &Person, portal_ids: &[i64], address: &str) -> Result<()> {
    erasure::erase_mention(tx, portal_ids, address)?;
    let ours = apps::table.filter(apps::portal_id.eq_any(portal_ids)).select(apps::id);
    let entries = approvers::table
        .filter(approvers::app_id.eq_any(ours))
        .select((approvers::id, approvers::address));
    for (id, named) in entries.load::<(i64, Option<String>)>(tx.conn)? {
        if named.is_some_and(|named| input::key(&named) == input::key(address)) {
            diesel::delete(approvers::table.find(id)).execute(tx.conn)?;
        }
    }
    // The seat stays, and goes to the administrators, so that no step needs fewer approvals.
    let from = serde_json::to_string(&Seat::Address(input::key(address)))?;
    let to = serde_json::to_string(&Seat::Person(person.id))?;
    for column in SEATS {
        bulk::replace_in(tx.conn, *column, false, portal_ids, &from, &to)?;
    }
    for column in LABELS {
        bulk::replace_in(tx.conn, *column, true, portal_ids, address, ERASED)?;
        bulk::replace_in(tx.conn, *column, true, portal_ids, &input::key(address), ERASED)?;
    }
    let asked = requests::table.filter(requests::portal_id.eq_any(portal_ids)).select(requests::id);
    let links = approval_links::address_key
        .eq(input::key(address))
        .and(approval_links::request_id.eq_any(asked));
    diesel::delete(approval_links::table.filter(links)).execute(tx.conn)?;
    let begun = schema::reviews::table
        .filter(schema::reviews::portal_id.eq_any(portal_ids))
        .select(schema::reviews::id);
    let links = review_links::address_key
        .eq(input::key(address))
        .and(review_links::review_id.eq_any(begun.load::<i64>(tx.conn)?));
    diesel::delete(review_links::table.filter(links)).execute(tx.conn)?;
    let to_them = outbox::portal_id.eq_any(portal_ids).and(outbox::recipient.eq(address));
    diesel::delete(outbox::table.filter(to_them)).execute(tx.conn)?;
    let typed = sign_ins::portal_id.eq_any(portal_ids).and(sign_ins::typed_id.eq(address));
    diesel::delete(sign_ins::table.filter(typed)).execute(tx.conn)?;
    Ok(())
}

fn erase_records(tx: &mut Tx, person: &Person, portal_ids: &[i64]) -> Result<()> {
    let typed = sign_ins::portal_id.eq_any(portal_ids).and(sign_ins::typed_id.eq(&person.login_id));
    diesel::delete(sign_ins::table.filter(sign_ins::person_id.eq(person.id).or(typed)))
        .execute(tx.conn)?;
    let ours = apps::table
        .filter(apps::portal_id.eq_any(portal_ids))
        .select(apps::id)
        .load::<i64>(tx.conn)?;
    let denied = denials::app_id.eq_any(ours).and(denials::login_id.eq(&person.login_id));
    diesel::delete(denials::table.filter(denied)).execute(tx.conn)?;
    diesel::delete(imports::table.filter(imports::portal_id.eq_any(portal_ids)))
        .execute(tx.conn)?;
    source::state::forget_names(tx, person.directory_id)?;
    reviews::erase(tx, person)
}
