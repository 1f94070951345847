//! The keys of a site file. They are public: add to them, and never rename one.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::Spanned;

/// A key that the format reserves and that this version does not act on. It draws a warning.
pub type Reserved = Spanned<toml::Value>;

/// Keys of a unit's `policy` that are reserved in the same way.
pub const RESERVED_POLICY: &[&str] = &[
    "min_digits",
    "max_repeats",
    "password_history",
    "password_max_age_days",
    "password_min_age_days",
    "password_warning_days",
    "expired_grace_days",
    "expired_grace_logins",
    "security_question",
    "sign_in_calendar",
    "token_minutes",
    "dormant_days",
    "require_second_factor",
];

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Site {
    pub portal: Vec<Spanned<Portal>>,
    pub unit: Vec<Spanned<Unit>>,
    pub group: Vec<Spanned<Group>>,
    pub user: Vec<Spanned<User>>,
    pub app: Vec<Spanned<App>>,
    pub calendar: Vec<Reserved>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Portal {
    pub slug: String,
    pub directory: Option<String>,
    pub name: Option<String>,
    pub url: Option<String>,
    pub registration: Option<String>,
    pub registration_domains: Option<Vec<String>>,
    pub trusted_domains: Option<Vec<String>>,
    pub time_zone: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Unit {
    pub slug: String,
    pub portal: Option<String>,
    pub directory: Option<String>,
    pub name: Option<String>,
    pub parent: Option<String>,
    #[serde(default)]
    pub policy: BTreeMap<String, Spanned<toml::Value>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Group {
    pub slug: String,
    pub portal: Option<String>,
    pub directory: Option<String>,
    pub name: Option<String>,
    pub description: Option<String>,
    pub member_of: Option<Vec<String>>,
    pub roles: Option<Vec<String>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct User {
    pub login_id: String,
    pub portal: Option<String>,
    pub directory: Option<String>,
    pub email: Option<String>,
    pub given_name: Option<String>,
    pub family_name: Option<String>,
    pub title: Option<String>,
    pub unit: Option<String>,
    pub password: Option<String>,
    pub password_hash: Option<String>,
    pub groups: Option<Vec<String>>,
    pub roles: Option<Vec<String>>,
    pub attributes: Option<Reserved>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct App {
    pub slug: String,
    pub portal: Option<String>,
    pub directory: Option<String>,
    pub name: Option<String>,
    pub description: Option<String>,
    pub url: Option<String>,
    pub category: Option<String>,
    pub icon: Option<String>,
    pub access: Option<String>,
    pub enabled: Option<bool>,
    pub approvers: Option<Vec<String>>,
    #[serde(default)]
    pub role: Vec<Spanned<Role>>,
    pub forward_auth: Option<Reserved>,
    pub oidc: Option<Reserved>,
    pub attribute: Option<Reserved>,
    pub resource_type: Option<Reserved>,
    pub policy: Option<Reserved>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Role {
    pub slug: String,
    pub name: Option<String>,
    pub description: Option<String>,
    pub includes: Option<Vec<String>>,
    pub sensitive: Option<bool>,
    pub max_days: Option<Reserved>,
}

/// The file's value if it gives one, and otherwise the one that stands.
pub fn given<T: Clone>(in_file: &Option<T>, standing: T) -> T {
    in_file.clone().unwrap_or(standing)
}
