//! Each event carries an HMAC over the one before it, so none can be changed or dropped unseen.

use diesel::prelude::*;
use sha2::{Digest, Sha256};

use super::{Details, Event, Tx};
use crate::clock::Time;
use crate::db::schema::events;
use crate::error::Result;
use crate::keys::Ring;
use crate::secret::random;

#[derive(Queryable, Insertable)]
#[diesel(table_name = events, treat_none_as_default_value = false)]
pub(super) struct Row {
    pub seq: i64,
    pub at: Time,
    pub kind: String,
    pub portal_id: i64,
    pub actor_id: Option<i64>,
    pub subject_kind: String,
    pub subject_id: i64,
    pub app_id: Option<i64>,
    pub details: String,
    salt: Vec<u8>,
    digest: Vec<u8>,
    key_id: String,
    mac: Vec<u8>,
}

impl Row {
    fn expected_digest(&self) -> Vec<u8> {
        Sha256::new().chain_update(&self.salt).chain_update(&self.details).finalize().to_vec()
    }

    fn expected_mac(&self, ring: &Ring, previous: &[u8]) -> anyhow::Result<Vec<u8>> {
        // Row IDs start at 1, so 0 can stand for none.
        let (actor, app) = (self.actor_id.unwrap_or(0), self.app_id.unwrap_or(0));
        let numbers = [self.seq, self.at, self.portal_id, actor, self.subject_id, app];
        let numbers = numbers.map(i64::to_be_bytes).concat();
        let (kind, subject_kind) = (self.kind.as_bytes(), self.subject_kind.as_bytes());
        ring.named(&self.key_id)?
            .sign("event", &[previous, &numbers, kind, subject_kind, &self.digest])
    }
}

pub(super) fn append(tx: &mut Tx, event: Event) -> Result<()> {
    let (last, previous): (i64, Vec<u8>) = events::table
        .select((events::seq, events::mac))
        .order(events::seq.desc())
        .first(tx.conn)
        .optional()?
        .unwrap_or_default();
    let details = Details {
        actor: tx.actor.who.label().to_owned(),
        address: tx.actor.address_text(),
        subject: event.label,
        changes: event.changes,
    };
    let (subject_kind, subject_id) = event.subject.columns();
    let mut row = Row {
        seq: last + 1,
        at: tx.now,
        kind: event.kind.to_owned(),
        portal_id: tx.actor.portal_id,
        actor_id: tx.actor.who.person_id(),
        subject_kind: subject_kind.to_owned(),
        subject_id,
        app_id: event.app_id,
        details: serde_json::to_string(&details)?,
        salt: random::<16>()?.to_vec(),
        digest: Vec::new(),
        key_id: tx.ring.current().id.clone(),
        mac: Vec::new(),
    };
    row.digest = row.expected_digest();
    row.mac = row.expected_mac(tx.ring, &previous)?;
    diesel::insert_into(events::table).values(row).execute(tx.conn)?;
    Ok(())
}

#[derive(Debug, PartialEq, Eq)]
pub enum Verdict {
    /// With the last event's number and HMAC. Only a copy of these kept elsewhere can show that
    /// events were cut off the end.
    Whole {
        events: i64,
        head: String,
    },
    Missing(i64),
    Changed(i64),
}

/// Walks the whole chain, and names the first event that is missing or changed.
pub fn verify(tx: &mut Tx) -> Result<Verdict> {
    let (mut last, mut previous) = (0, Vec::new());
    loop {
        let rows: Vec<Row> = events::table
            .filter(events::seq.gt(last))
            .order(events::seq)
            .limit(1000)
            .load(tx.conn)?;
        if rows.is_empty() {
            return Ok(Verdict::Whole { events: last, head: hex::encode(previous) });
        }
        for row in rows {
            if row.seq != last + 1 {
                return Ok(Verdict::Missing(last + 1));
            }
            let signed = row.expected_mac(tx.ring, &previous).is_ok_and(|mac| mac == row.mac);
            if !signed || row.digest != row.expected_digest() {
                return Ok(Verdict::Changed(row.seq));
            }
            (last, previous) = (row.seq, row.mac);
        }
    }
}
