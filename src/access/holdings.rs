//! Everything that one person holds, through their own grants and their groups'.

use std::sync::Arc;

use super::grants::{self, Grant};
use crate::apps::{Access, Listing, Role};
use crate::audit::{Key, Tx};
use crate::clock::Time;
use crate::directory::membership::{self, Party};
use crate::directory::{Person, people};
use crate::error::Result;
use crate::node::Node;

/// It says nothing of the account's state, which callers check for themselves.
pub struct Holdings {
    person_id: i64,
    pub group_ids: Vec<i64>,
    pub grants: Vec<Grant>,
}

impl Holdings {
    pub async fn of(node: &Node, person_id: i64) -> Result<Arc<Self>> {
        let load = move |tx: &mut Tx| {
            let person = people::get(tx, person_id)?;
            Ok((Self::read(tx, &person)?, Some(person_id)))
        };
        node.recall(Key::Person(person_id), load).await
    }

    pub fn read(tx: &mut Tx, person: &Person) -> Result<Self> {
        let group_ids = membership::all(tx, &Party::from(person.clone()))?;
        let grants = grants::held_by(tx, Some(person.id), group_ids.clone())?;
        Ok(Self { person_id: person.id, group_ids, grants })
    }

    /// Their effective roles in one application.
    pub fn roles<'a>(&self, listing: &'a Listing, now: Time) -> Vec<&'a Role> {
        let granted =
            self.grants.iter().filter(|grant| grant.holds(now)).map(|grant| grant.role_id);
        listing
            .with_included(granted.chain(listing.given_to_everyone().map(|role| role.id)))
            .collect()
    }

    pub fn has(&self, listing: &Listing, role: &Role, now: Time) -> bool {
        self.roles(listing, now).iter().any(|held| held.id == role.id)
    }

    pub fn may_use(&self, listing: &Listing, now: Time) -> bool {
        let is_granted =
            |role: &Role| self.grants.iter().any(|it| it.role_id == role.id && it.holds(now));
        listing.app.enabled
            && (listing.app.access == Access::Everyone || listing.roles.iter().any(is_granted))
    }

    /// Whether the application, or a role of theirs in it, requires a second factor.
    pub fn needs_factor(&self, listing: &Listing, now: Time) -> bool {
        listing.app.require_second_factor
            || (listing.roles.iter().any(|role| role.require_second_factor)
                && self.roles(listing, now).iter().any(|role| role.require_second_factor))
    }

    /// Their own grant of this very role, if it is near enough to its end to be asked for again.
    pub fn renewable(&self, role: &Role, now: Time) -> Option<&Grant> {
        let own =
            |grant: &&Grant| grant.role_id == role.id && grant.person_id == Some(self.person_id);
        self.grants.iter().find(own).filter(|grant| grant.is_ending(now))
    }
}
