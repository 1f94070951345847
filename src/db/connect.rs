//! Where the database is, and how a connection to it is set up.

use std::fmt;
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow};
use diesel::connection::SimpleConnection;
use diesel::prelude::*;
use diesel::r2d2::{ManageConnection, R2D2Connection};
use secrecy::{ExposeSecret, SecretString};

use super::Conn;
use crate::private_file;

#[derive(Clone, Debug)]
pub enum Location {
    Sqlite(PathBuf),
    Postgres(SecretString),
}

impl Location {
    /// Diesel would take any string that is not PostgreSQL's for a file name, so choose here.
    pub fn parse(url: &str) -> Option<Self> {
        match url.split_once("://")? {
            ("postgres" | "postgresql", _) => Some(Self::Postgres(url.into())),
            ("sqlite", path) if !path.is_empty() => Some(Self::Sqlite(path.into())),
            _ => None,
        }
    }

    /// Whether opening this database would create a file.
    pub fn is_missing(&self) -> bool {
        matches!(self, Self::Sqlite(path) if !path.exists())
    }

    pub(super) fn connect(&self, writes: bool) -> anyhow::Result<Conn> {
        match self {
            Self::Sqlite(path) => {
                sqlite(path, writes).with_context(|| format!("cannot open {self}"))
            }
            Self::Postgres(url) => {
                PgConnection::establish(url.expose_secret()).map(Conn::Postgres).map_err(|error| {
                    let cause = without_password(&error.to_string(), url.expose_secret());
                    anyhow!("cannot connect to {self}: {}", cause.trim())
                })
            }
        }
    }
}

/// libpq quotes a URL that it cannot parse, password included.
fn without_password(message: &str, url: &str) -> String {
    let password = url
        .split_once("://")
        .and_then(|(_, rest)| rest.rsplit_once('@'))
        .and_then(|(credentials, _)| credentials.split_once(':'))
        .map(|(_, password)| password)
        .filter(|password| !password.is_empty());
    let message = message.replace(url, "(the URL)");
    password.map_or(message.clone(), |password| message.replace(password, "***"))
}

fn sqlite(path: &Path, writes: bool) -> anyhow::Result<Conn> {
    if !path.exists() {
        // SQLite gives its journal files the mode of the database file.
        private_file::create_if_missing(path, b"")?;
    }
    let name = std::path::absolute(path)?;
    let mut conn = SqliteConnection::establish(name.to_str().context("the path is not UTF-8")?)?;
    conn.batch_execute("PRAGMA busy_timeout = 60000; PRAGMA foreign_keys = ON;")?;
    conn.batch_execute(if writes {
        "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA secure_delete = ON;"
    } else {
        "PRAGMA query_only = ON;"
    })?;
    Ok(Conn::Sqlite(conn))
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Sqlite(path) => write!(f, "the SQLite database {}", path.display()),
            Self::Postgres(_) => f.write_str("the PostgreSQL database at PORTICO_DATABASE_URL"),
        }
    }
}

pub(super) struct Connector {
    pub location: Location,
    pub writes: bool,
}

impl ManageConnection for Connector {
    type Connection = Conn;
    type Error = ConnectionError;

    fn connect(&self) -> ConnectionResult<Conn> {
        self.location
            .connect(self.writes)
            .map_err(|error| ConnectionError::BadConnection(format!("{error:#}")))
    }

    fn is_valid(&self, conn: &mut Conn) -> ConnectionResult<()> {
        conn.ping().map_err(ConnectionError::CouldntSetupConfiguration)
    }

    fn has_broken(&self, conn: &mut Conn) -> bool {
        std::thread::panicking() || conn.is_broken()
    }
}
