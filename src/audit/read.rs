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
    pub portal_id: i64,
    pub subject: Option<Subject>,
    pub app_id: Option<i64>,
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

/// The next events after `seq`, oldest first. The caller decides who may know of each.
pub fn following(tx: &mut Tx, seq: i64, limit: i64) -> Result<Vec<Recorded>> {
    let next = events::table.filter(events::seq.gt(seq)).order(events::seq).limit(limit);
    Ok(next.load::<Row>(tx.conn)?.into_iter().map(Recorded::from).collect())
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
        let Row { seq, at, kind, portal_id, app_id, .. } = row;
        let subject = Subject::from_columns(&row.subject_kind, row.subject_id);
        Self { seq, at, kind, portal_id, subject, app_id, details }
    }
}

impl Recorded {
    /// A field's new value or, if it has none, its old one.
    pub fn value(&self, field: &str) -> Option<&str> {
        let change = self.details.changes.iter().find(|change| change.field == field)?;
        Some(if change.new.is_empty() { &change.old } else { &change.new })
    }

    /// The kind in words: `grant.given_to_self` is "Grant given to self".
    pub fn what(&self) -> String {
        let mut words = self.kind.replace(['.', '_'], " ");
        if let Some(first) = words.get_mut(..1) {
            first.make_ascii_uppercase();
        }
        words
    }
}
