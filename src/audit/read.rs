//! Reading the log, newest first.

use diesel::prelude::*;

use super::chain::Row;
use super::{Details, Subject, Tx};
use crate::clock::Time;
use crate::db::paging::{FETCH, Paged, below};
use crate::db::schema::events;
use crate::error::Result;

#[derive(Default)]
pub struct Filter {
    pub portal_id: Option<i64>,
    pub subject: Option<Subject>,
    pub app_id: Option<i64>,
    /// The part of an event's kind before the dot, such as `grant`. Empty means every topic but
    /// `launcher`, which is about nothing but taste.
    pub topic: String,
    pub after: String,
}

pub struct Recorded {
    pub seq: i64,
    pub at: Time,
    pub kind: String,
    pub details: Details,
}

/// The caller has checked that the actor may read what `filter` covers.
pub fn list(tx: &mut Tx, filter: &Filter) -> Result<Paged<Recorded>> {
    let mut query = events::table.filter(events::seq.lt(below(&filter.after))).into_boxed();
    if let Some(portal_id) = filter.portal_id {
        query = query.filter(events::portal_id.eq(portal_id));
    }
    if let Some((kind, id)) = filter.subject.map(Subject::columns) {
        query = query.filter(events::subject_kind.eq(kind)).filter(events::subject_id.eq(id));
    }
    if let Some(app_id) = filter.app_id {
        query = query.filter(events::app_id.eq(app_id));
    }
    query = match filter.topic.as_str() {
        "" => query.filter(events::kind.not_like("launcher.%")),
        topic => query.filter(events::kind.between(format!("{topic}."), format!("{topic}/"))),
    };
    let rows: Vec<Row> = query.order(events::seq.desc()).limit(FETCH).load(tx.conn)?;
    Ok(Paged::new(rows.into_iter().map(Recorded::from).collect(), |event| event.seq))
}

/// The events of this transaction so far, oldest first.
pub fn recorded_here(tx: &mut Tx) -> Result<Vec<Recorded>> {
    let newest = events::table.order(events::seq.desc()).limit(tx.changed.len() as i64);
    Ok(newest.load::<Row>(tx.conn)?.into_iter().rev().map(Recorded::from).collect())
}

impl From<Row> for Recorded {
    fn from(row: Row) -> Self {
        // A damaged event must not hide the others; `portico audit verify` names it.
        let details = serde_json::from_str(&row.details).unwrap_or_default();
        Self { seq: row.seq, at: row.at, kind: row.kind, details }
    }
}

impl Recorded {
    /// The kind in words: `grant.given_to_self` is "Grant given to self".
    pub fn what(&self) -> String {
        let mut words = self.kind.replace(['.', '_'], " ");
        if let Some(first) = words.get_mut(..1) {
            first.make_ascii_uppercase();
        }
        words
    }
}
