//! Accounts: their states, passwords, registration and recovery.

pub mod lifecycle;
pub mod passwords;
mod policy;
pub mod recovery;
pub mod registration;
pub mod setup;
mod state;
pub mod temporary;

use diesel::prelude::*;

pub use policy::{Overrides, Policy};
pub use state::{Account, Hold, Proof, State, Status, Suspension};

use crate::audit::Tx;
use crate::db::schema::people;
use crate::directory::Person;
use crate::error::Result;

/// Stores the account of a person who was read in this same transaction.
pub(crate) fn save(tx: &mut Tx, person: &Person) -> Result<()> {
    diesel::update(people::table.find(person.id)).set(person.account.clone()).execute(tx.conn)?;
    Ok(())
}

pub fn state_of(tx: &mut Tx, person: &Person) -> Result<State> {
    Ok(person.account.state(&Policy::of_unit(tx, person.unit_id)?, tx.now))
}
