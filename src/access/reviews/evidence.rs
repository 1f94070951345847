//! A review as a spreadsheet.

use super::Item;
use crate::audit::Tx;
use crate::clock::{Time, instant};
use crate::error::Result;
use crate::spreadsheet::Part;

#[rustfmt::skip]
const HEADER: [&str; 15] = [
    "review", "subject", "started", "due", "holder", "access", "source", "given_by", "given_at",
    "reason", "last_used", "decision", "decided_by", "decided_at", "comment",
];

pub fn evidence(tx: &mut Tx, id: i64, after: &str) -> Result<Part> {
    let review = super::inspect(tx, id)?;
    let time = |time: Option<Time>| time.map(instant).unwrap_or_default();
    let row = |item: Item| {
        vec![
            review.id.to_string(),
            review.subject.clone(),
            instant(review.started_at),
            instant(review.due_at),
            item.holder,
            item.access,
            item.source,
            item.given_by,
            time(item.given_at),
            item.reason,
            time(item.used_at),
            item.outcome.into(),
            item.decided_by,
            time(item.decided_at),
            item.comment,
        ]
    };
    let page = review.page(tx, after)?;
    Part::new(after.is_empty().then_some(&HEADER[..]), page.items.into_iter().map(row), page.next)
}
