//! A search for people as an administrator makes it, within those whom they may see.

use std::collections::BTreeMap;

use diesel::prelude::*;

use super::{Person, people, search, units};
use crate::access::custody;
use crate::accounts::Policy;
use crate::apps::portals;
use crate::audit::Tx;
use crate::clock::{MINUTE, Time};
use crate::db::paging::Paged;
use crate::db::schema::people as row;
use crate::error::Result;

#[derive(Clone, Default)]
pub struct Selection {
    pub words: String,
    /// `waiting`, `locked`, `unit:` and a unit's slug, or empty.
    pub only: String,
}

impl Selection {
    pub fn page(&self, tx: &mut Tx, after: &str) -> Result<Paged<Person>> {
        let directory_id = portals::current(tx)?.directory_id;
        search::page(tx, directory_id, |tx| self.among(tx, directory_id), &self.words, after)
    }

    fn among(&self, tx: &mut Tx, directory_id: i64) -> Result<people::Query> {
        let visible = custody::visible_people(tx, directory_id)?;
        Ok(match (self.only.as_str(), self.only.strip_prefix("unit:")) {
            ("waiting", _) => {
                visible.filter(row::awaiting_approval.eq(true).and(row::unconfirmed.eq(false)))
            }
            ("locked", _) => visible.filter(row::id.eq_any(locked(tx, directory_id)?)),
            (_, Some(slug)) => {
                let tree = units::tree(tx, directory_id)?;
                let unit_ids = units::beneath(&tree, slug).iter().map(|unit| unit.id).collect();
                people::in_units(tx, visible, unit_ids)?
            }
            _ => visible,
        })
    }
}

/// Some of those whom wrong passwords keep out now. A lock that has ended stays on its row.
fn locked(tx: &mut Tx, directory_id: i64) -> Result<Vec<i64>> {
    let mut by_start = BTreeMap::<Time, Vec<i64>>::new();
    for unit in units::all(tx, directory_id)? {
        let minutes = Time::from(Policy::of_unit(tx, unit.id)?.unlock_minutes);
        by_start
            .entry(if minutes == 0 { 0 } else { tx.now - minutes * MINUTE })
            .or_default()
            .push(unit.id);
    }
    let mut ids = Vec::new();
    for (start, unit_ids) in by_start {
        let still = people::in_directory(directory_id)
            .filter(row::locked_at.gt(start).and((row::unit_id + 0).eq_any(unit_ids)));
        ids.extend(
            still.select(row::id).order(row::locked_at.desc()).limit(1000).load::<i64>(tx.conn)?,
        );
    }
    Ok(ids)
}
