//! Sessions: rows named by the hash of a token, and served from memory once warm.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};

use diesel::prelude::*;
use parking_lot::Mutex;

use crate::accounts::Policy;
use crate::audit::{Actor, Key, Tx};
use crate::clock::{self, DAY, HOUR, MINUTE, Time};
use crate::db::schema::sessions;
use crate::directory::{Person, people};
use crate::error::{Found, Result};
use crate::node::Node;
use crate::secret::{Token, TokenHash};

/// Whatever the policy says, so that the table cannot grow for ever.
const LONGEST: Time = 365 * DAY;
/// How long a temporary password's session waits for a new password.
const RESTRICTED_LASTS: Time = HOUR;

pub struct Session {
    pub key: TokenHash,
    pub person: Person,
    pub policy: Policy,
    pub portal_id: i64,
    /// Begun with a temporary password, and good only for choosing a new one.
    pub restricted: bool,
    created_at: Time,
    expires_at: Time,
    last_seen_at: AtomicI64,
}

impl Session {
    pub(super) fn account_allows(&self, now: Time) -> bool {
        let account = &self.person.account;
        if self.restricted {
            account.may_recover(&self.policy, now)
        } else {
            account.is_usable(now)
        }
    }

    fn holds(&self, now: Time) -> bool {
        let last_seen = self.last_seen_at.load(Ordering::Relaxed);
        now < self.expires_at
            && now < clock::after(self.created_at, self.policy.session_hours, HOUR)
            && now < clock::after(last_seen, self.policy.idle_minutes, MINUTE)
            && self.account_allows(now)
    }
}

/// The live sessions, as one node sees them.
pub struct Sessions {
    node: Node,
    /// When sessions were last used, where the database has not been told yet.
    unwritten: Mutex<HashMap<TokenHash, Time>>,
}

impl Sessions {
    pub fn new(node: Node) -> Self {
        Self { node, unwritten: Mutex::default() }
    }

    /// The session, if it holds now. Finding it counts as using it.
    pub async fn find(&self, token: &Token) -> Result<Option<Arc<Session>>> {
        let (key, now) = (token.hash(), self.node.clock.now());
        let mut session = self.node.feed.get::<Session>(Key::Token(key));
        // One that looks idle from here may have been in use on another node.
        if !session.as_ref().is_some_and(|session| session.holds(now)) {
            self.node.feed.forget::<Session>(Key::Token(key));
            session = self.recall(key).await?.filter(|session| session.holds(now));
        }
        if session
            .as_ref()
            .is_some_and(|live| live.last_seen_at.fetch_max(now, Ordering::Relaxed) < now)
        {
            self.unwritten.lock().insert(key, now);
        }
        Ok(session)
    }

    async fn recall(&self, key: TokenHash) -> Result<Option<Arc<Session>>> {
        let seen_here = self.unwritten.lock().get(&key).copied().unwrap_or_default();
        let read = move |tx: &mut Tx| {
            let session = load(tx, key)?;
            session.last_seen_at.fetch_max(seen_here, Ordering::Relaxed);
            let person_id = session.person.id;
            Ok((session, Some(person_id)))
        };
        self.node.recall(Key::Token(key), read).await.found()
    }

    /// Signs out. It does nothing if the session has ended already.
    pub async fn end(&self, actor: &Actor, token: &Token) -> Result<()> {
        match self.recall(token.hash()).await? {
            Some(session) => self.node.write(actor, move |tx| end(tx, &session)).await,
            None => Ok(()),
        }
    }

    /// Stores the last-seen times in one transaction.
    pub fn write_behind(&self) -> Result<()> {
        let batch = self.unwritten.lock().clone();
        if batch.is_empty() {
            return Ok(());
        }
        self.node.write_blocking(&Actor::PORTICO, |tx| {
            for (key, time) in &batch {
                let row =
                    sessions::table.find(key.to_vec()).filter(sessions::last_seen_at.lt(time));
                diesel::update(row).set(sessions::last_seen_at.eq(time)).execute(tx.conn)?;
            }
            Ok(())
        })?;
        self.unwritten.lock().retain(|key, time| batch.get(key) != Some(time));
        Ok(())
    }
}

pub(super) fn load(tx: &mut Tx, key: TokenHash) -> Result<Session> {
    use sessions::{created_at, expires_at, last_seen_at, person_id, portal_id, restricted};
    let row: (i64, i64, bool, Time, Time, Time) = sessions::table
        .find(key.to_vec())
        .select((person_id, portal_id, restricted, created_at, expires_at, last_seen_at))
        .first(tx.conn)?;
    let person = people::get(tx, row.0)?;
    Ok(Session {
        key,
        policy: Policy::of_unit(tx, person.unit_id)?,
        person,
        portal_id: row.1,
        restricted: row.2,
        created_at: row.3,
        expires_at: row.4,
        last_seen_at: AtomicI64::new(row.5),
    })
}

/// The person, who has proved who they are, becomes the actor.
pub(crate) fn start(tx: &mut Tx, person: &Person, restricted: bool) -> Result<Token> {
    let token = Token::generate()?;
    let hours = Policy::of_unit(tx, person.unit_id)?.session_hours;
    let longest = if restricted { RESTRICTED_LASTS } else { LONGEST };
    diesel::insert_into(sessions::table)
        .values((
            sessions::token_hash.eq(token.hash().to_vec()),
            sessions::person_id.eq(person.id),
            sessions::portal_id.eq(tx.actor.portal_id),
            sessions::restricted.eq(restricted),
            sessions::address.eq(tx.actor.address_text()),
            sessions::created_at.eq(tx.now),
            sessions::last_seen_at.eq(tx.now),
            sessions::expires_at.eq(clock::after(tx.now, hours, HOUR).min(tx.now + longest)),
        ))
        .execute(tx.conn)?;
    tx.actor.who = person.who();
    tx.record(person.event("session.started"))?;
    Ok(token)
}

fn end(tx: &mut Tx, session: &Session) -> Result<()> {
    if diesel::delete(sessions::table.find(session.key.to_vec())).execute(tx.conn)? == 0 {
        return Ok(());
    }
    tx.actor.portal_id = session.portal_id;
    tx.record(session.person.event("session.ended"))
}

/// The caller records an event about the person, which is what drops the cached sessions.
pub(crate) fn end_all(tx: &mut Tx, person: &Person) -> Result<()> {
    diesel::delete(sessions::table.filter(sessions::person_id.eq(person.id))).execute(tx.conn)?;
    Ok(())
}

/// As `end_all`, of the sessions that a temporary password began.
pub(crate) fn end_restricted(tx: &mut Tx, person: &Person) -> Result<()> {
    let theirs = sessions::person_id.eq(person.id).and(sessions::restricted.eq(true));
    diesel::delete(sessions::table.filter(theirs)).execute(tx.conn)?;
    Ok(())
}

pub fn tidy(tx: &mut Tx) -> Result<()> {
    diesel::delete(sessions::table.filter(sessions::expires_at.le(tx.now))).execute(tx.conn)?;
    Ok(())
}
