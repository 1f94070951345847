//! Whether the actor may do a thing. Operations ask here, inside their own transaction.
//!
//! The default portal's administrators run the installation. Another portal's run that portal
//! and, if no other portal shares it, its directory.

use super::{Holdings, grants};
use crate::accounts::Policy;
use crate::apps::{App, Portal, listing, portals, roles};
use crate::audit::{Actor, Tx, Who};
use crate::directory::{Person, people};
use crate::error::{Error, Result};

/// The actor, if they are a person whose account is usable at this moment.
pub fn signed_in(tx: &mut Tx) -> Result<Person> {
    let person = people::get(tx, tx.actor.who.person_id().ok_or(Error::Forbidden)?)?;
    if person.account.is_usable(&Policy::of(tx, &person)?, tx.now) {
        Ok(person)
    } else {
        Err(Error::Forbidden)
    }
}

/// Whether the actor administers the installation, or one of these portals.
fn administers(tx: &mut Tx, portal_id: Option<i64>) -> Result<bool> {
    match tx.actor.who {
        Who::Shell | Who::Portico => return Ok(true),
        Who::Token { administers, .. } => {
            return Ok(
                administers.is_some_and(|id| id == Actor::DEFAULT_PORTAL || Some(id) == portal_id)
            );
        }
        _ => {}
    }
    let me = signed_in(tx)?;
    let holdings = Holdings::read(tx, &me)?;
    for id in std::iter::once(Actor::DEFAULT_PORTAL).chain(portal_id) {
        if holdings.may_use(&listing::administration(tx, id)?, tx.now) {
            return Ok(true);
        }
    }
    Ok(false)
}

fn require(allowed: bool) -> Result<()> {
    if allowed { Ok(()) } else { Err(Error::Forbidden) }
}

pub fn over_installation(tx: &mut Tx) -> Result<()> {
    require(administers(tx, None)?)
}

pub fn over_portal(tx: &mut Tx, portal_id: i64) -> Result<()> {
    require(administers(tx, Some(portal_id))?)
}

/// An application's token may change that application's grants, and no others.
pub fn over_grants(tx: &mut Tx, app: &App) -> Result<()> {
    match tx.actor.who {
        Who::Token { grants_in: Some(id), .. } if id == app.id => Ok(()),
        _ => over_portal(tx, app.portal_id),
    }
}

pub fn over_directory(tx: &mut Tx, directory_id: i64) -> Result<()> {
    require(runs_directory(tx, directory_id)?)
}

pub fn runs_directory(tx: &mut Tx, directory_id: i64) -> Result<bool> {
    let sole_portal = sole_portal_of(tx, directory_id)?;
    administers(tx, sole_portal)
}

fn sole_portal_of(tx: &mut Tx, directory_id: i64) -> Result<Option<i64>> {
    let mut using =
        portals::all(tx)?.into_iter().filter(|portal| portal.directory_id == directory_id);
    Ok(using.next().filter(|_| using.next().is_none()).map(|portal| portal.id))
}

/// Whose events, mail and sign-ins the actor may read: one portal's or, with `None`, all.
pub fn records_visible(tx: &mut Tx) -> Result<Option<i64>> {
    if administers(tx, None)? {
        return Ok(None);
    }
    over_portal(tx, tx.actor.portal_id).map(|()| Some(tx.actor.portal_id))
}

/// The portal's own administrators who could act now, or could once they choose a password.
pub fn administrators(tx: &mut Tx, portal_id: i64) -> Result<Vec<Person>> {
    let mut holders = admin_holders(tx, portal_id, false)?;
    holders.retain(|person| person.account.is_in_good_standing(tx.now));
    Ok(holders)
}

/// Who can act on the people of this portal's directory, and the portal where they do so.
pub fn directory_administrators(tx: &mut Tx, portal: &Portal) -> Result<(Portal, Vec<Person>)> {
    let id = sole_portal_of(tx, portal.directory_id)?.unwrap_or(Actor::DEFAULT_PORTAL);
    Ok((portals::get(tx, id)?, administrators(tx, id)?))
}

fn admin_holders(tx: &mut Tx, portal_id: i64, only_lasting: bool) -> Result<Vec<Person>> {
    let portico = listing::administration(tx, portal_id)?;
    grants::holders(tx, portico.role(roles::ADMIN)?, only_lasting)
}

/// Whether the portal has an administrator whom the passing of time cannot remove.
pub fn has_lasting_administrator(tx: &mut Tx, portal_id: i64) -> Result<bool> {
    Ok(admin_holders(tx, portal_id, true)?.iter().any(|person| person.account.is_lasting(tx.now)))
}

/// Whether this person is an administrator whom the rules of dormancy and password age must
/// spare, because those have shut out all the others.
pub fn is_last_resort(tx: &mut Tx, person: &Person) -> Result<bool> {
    let portal = portals::current(tx)?;
    let portal_id = if stands_alone(tx, &portal)? { portal.id } else { Actor::DEFAULT_PORTAL };
    let mut lasting = admin_holders(tx, portal_id, true)?;
    lasting.retain(|each| each.account.is_lasting(tx.now));
    for other in lasting.iter().filter(|each| each.id != person.id) {
        if !other.account.is_timed_out(&Policy::of(tx, other)?, tx.now) {
            return Ok(false);
        }
    }
    Ok(lasting.iter().any(|each| each.id == person.id))
}

/// Whether the installation's administrators are not in this portal's directory, and so cannot
/// sign in to it.
pub fn stands_alone(tx: &mut Tx, portal: &Portal) -> Result<bool> {
    Ok(portal.directory_id != portals::get(tx, Actor::DEFAULT_PORTAL)?.directory_id)
}

/// Runs `work`, and fails the transaction if it took away a portal's last administrator. A portal
/// that the installation's administrators can sign in to always has them.
pub fn keeping_an_administrator<T>(
    tx: &mut Tx,
    work: impl FnOnce(&mut Tx) -> Result<T>,
) -> Result<T> {
    let mut kept = Vec::new();
    for portal in portals::all(tx)? {
        if (portal.is_default() || stands_alone(tx, &portal)?)
            && has_lasting_administrator(tx, portal.id)?
        {
            kept.push(portal.id);
        }
    }
    let value = work(tx)?;
    for portal_id in kept {
        if !has_lasting_administrator(tx, portal_id)? {
            return Err(Error::refused(
                "That would remove the last administrator. First make someone else an administrator, \
             with no end date, and let them choose their password.",
            ));
        }
    }
    Ok(value)
}
