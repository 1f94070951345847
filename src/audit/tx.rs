//! What an operation runs in: one transaction, with its actor and its time.

use std::net::IpAddr;

use super::{Event, Subject, chain};
use crate::clock::Time;
use crate::config::Settings;
use crate::db::Conn;
use crate::error::Result;
use crate::keys::Ring;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Who {
    Stranger,
    Person {
        id: i64,
        label: String,
    },
    /// Someone without an account, who holds a link that was mailed to this address.
    Mailbox(String),
    /// An application, with the powers of the one scope that its call uses.
    Token {
        id: i64,
        /// The application's slug.
        app: String,
        label: String,
        /// The application whose roles it may grant and revoke.
        grants_in: Option<i64>,
        /// The portal that it may administer.
        administers: Option<i64>,
    },
    /// Someone at the command line. They can read the key file, so they may do anything.
    Shell,
    /// Start-up and background jobs.
    Portico,
}

impl Who {
    pub fn person_id(&self) -> Option<i64> {
        match self {
            Self::Person { id, .. } => Some(*id),
            _ => None,
        }
    }

    pub fn label(&self) -> &str {
        match self {
            Self::Stranger => "A visitor",
            Self::Person { label, .. } | Self::Token { label, .. } | Self::Mailbox(label) => label,
            Self::Shell => "The command line",
            Self::Portico => "Portico",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Actor {
    pub who: Who,
    /// The portal that the actor came through.
    pub portal_id: i64,
    pub address: Option<IpAddr>,
    /// Such as "Firefox, Windows".
    pub browser: String,
}

impl Actor {
    /// The default portal is the first row of an empty table.
    pub const DEFAULT_PORTAL: i64 = 1;
    pub const SHELL: Self = Self {
        who: Who::Shell,
        portal_id: Self::DEFAULT_PORTAL,
        address: None,
        browser: String::new(),
    };
    pub const PORTICO: Self = Self {
        who: Who::Portico,
        portal_id: Self::DEFAULT_PORTAL,
        address: None,
        browser: String::new(),
    };

    pub fn address_text(&self) -> String {
        self.address.map(|address| address.to_string()).unwrap_or_default()
    }
}

pub struct Tx<'a> {
    pub conn: &'a mut Conn,
    pub actor: Actor,
    pub now: Time,
    pub ring: &'a Ring,
    pub settings: &'a Settings,
    /// What the events so far were about; caches of these are dropped after the commit.
    pub(crate) changed: Vec<Subject>,
    pub(crate) mail_queued: bool,
}

impl Tx<'_> {
    /// Appends to the event chain, and so commits or fails with the rest of the operation.
    pub fn record(&mut self, event: Event) -> Result<()> {
        self.changed.push(event.subject);
        chain::append(self, event)
    }

    /// Records an edit, unless it changed nothing.
    pub fn record_edit(&mut self, event: Event) -> Result<()> {
        if event.changes.is_empty() { Ok(()) } else { self.record(event) }
    }
}
