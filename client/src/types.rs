//! What the Directory API sends and takes.

use std::collections::BTreeMap;
use std::net::IpAddr;

use serde::{Deserialize, Serialize};

/// Anyone in the directory.
#[derive(Clone, Debug, Deserialize)]
#[non_exhaustive]
pub struct User {
    /// It never changes and is never reused, so key your own records by it.
    pub id: String,
    pub login_id: String,
    pub name: String,
    pub given_name: String,
    pub family_name: String,
    /// `None` for a person without access.
    #[serde(flatten)]
    pub profile: Option<Profile>,
}

#[derive(Clone, Debug, Deserialize)]
#[non_exhaustive]
pub struct Profile {
    pub email: Option<String>,
    pub title: String,
    pub unit: String,
    pub language: Option<String>,
    /// Such as `work_phone`.
    pub details: BTreeMap<String, String>,
    /// Their manager's login ID.
    pub manager: Option<String>,
    /// What this application keeps about them.
    pub attributes: serde_json::Map<String, serde_json::Value>,
    /// Whether it is a program's account.
    pub service: bool,
    /// Of the groups that an administrator chose for this application, those that they are in.
    pub groups: Vec<String>,
    pub roles: Vec<String>,
    pub usable: bool,
    /// It changes whenever anything else about the user does.
    pub signature: String,
}

#[derive(Clone, Debug, Deserialize)]
#[non_exhaustive]
pub struct Role {
    pub slug: String,
    pub name: String,
    pub description: String,
    pub sensitive: bool,
    pub includes: Vec<String>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Page<T> {
    pub items: Vec<T>,
    /// Pass it to the same call for the next page.
    pub next_cursor: Option<String>,
}

/// One person's sign-in to this application. `session_id` is a secret of the application's making.
#[derive(Clone, PartialEq, Eq, Hash, Serialize)]
pub struct SignIn {
    pub login_id: String,
    pub session_ip: IpAddr,
    pub session_id: String,
}

#[derive(Clone, Debug, Deserialize)]
#[non_exhaustive]
pub struct Changes {
    pub changes: Vec<Change>,
    /// Where the next call starts.
    pub next: u64,
    pub more: bool,
}

#[derive(Clone, Debug, Deserialize)]
#[non_exhaustive]
pub struct Change {
    pub seq: u64,
    pub at: String,
    pub kind: String,
    /// The person to read again. With none, read the whole list again.
    pub user: Option<Ids>,
    pub app: Option<String>,
    pub role: Option<String>,
    pub group: Option<String>,
}

#[derive(Clone, Debug, Deserialize)]
#[non_exhaustive]
pub struct Ids {
    pub id: String,
    pub login_id: String,
}
