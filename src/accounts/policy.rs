//! The account policy. A unit sets any of its keys, and inherits the rest from above.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::audit::{Event, Tx};
use crate::directory::units;
use crate::error::{Error, Result};

/// The keys that one unit sets for itself.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Overrides(Map<String, Value>);

/// The defaults follow NIST SP 800-63B-4. A number that is 0 turns its rule off.
#[derive(Clone, Serialize, Deserialize)]
#[serde(default)]
pub struct Policy {
    pub min_password_length: u32,
    pub max_password_length: u32,
    pub block_common_passwords: bool,
    pub allow_login_id_in_password: bool,
    pub min_login_id_length: u32,
    pub max_failures: u32,
    pub unlock_minutes: u32,
    pub self_unlock: bool,
    pub grace_days: u32,
    pub idle_minutes: u32,
    pub session_hours: u32,
}

impl Default for Policy {
    fn default() -> Self {
        Self {
            min_password_length: 15,
            max_password_length: 256,
            block_common_passwords: true,
            allow_login_id_in_password: false,
            min_login_id_length: 3,
            max_failures: 5,
            unlock_minutes: 15,
            self_unlock: true,
            grace_days: 3,
            idle_minutes: 60,
            session_hours: 12,
        }
    }
}

impl Policy {
    /// No password is longer, whatever a unit sets.
    pub const LONGEST_PASSWORD: u32 = 1024;

    pub fn of_unit(tx: &mut Tx, unit_id: i64) -> Result<Self> {
        let root_first = units::lineage(tx, unit_id)?.into_iter().rev();
        Ok(serde_json::from_value(Value::Object(
            root_first.flat_map(|unit| unit.policy.0).collect(),
        ))?)
    }

    pub fn longest_password(&self) -> u32 {
        if self.max_password_length == 0 {
            Self::LONGEST_PASSWORD
        } else {
            self.max_password_length
        }
    }

    /// Inheritance can pair one unit's minimum with another's maximum, so every unit is checked.
    pub fn check_directory(tx: &mut Tx, directory_id: i64) -> Result<()> {
        for unit in units::all(tx, directory_id)? {
            let policy = Self::of_unit(tx, unit.id)?;
            if policy.min_password_length > policy.longest_password() {
                return Err(Error::refused(format!(
                    "In unit {}, min_password_length is more than max_password_length.",
                    unit.slug
                )));
            }
        }
        Ok(())
    }
}

impl Overrides {
    pub fn set(&mut self, key: &str, value: Value) -> Result<()> {
        let defaults = serde_json::to_value(Policy::default())?;
        let most = match key {
            "min_password_length" | "max_password_length" => Policy::LONGEST_PASSWORD.into(),
            "min_login_id_length" => crate::input::LOGIN_ID_LIMIT as u64,
            _ => 1_000_000,
        };
        let fault = match defaults.get(key) {
            None => format!("unknown key `{key}` in the policy"),
            Some(Value::Bool(_)) if !value.is_boolean() => {
                format!("`{key}` must be true or false.")
            }
            Some(Value::Number(_)) if value.as_u64().is_none_or(|number| number > most) => {
                format!("`{key}` must be a whole number from 0 to {most}.")
            }
            Some(_) => {
                self.0.insert(key.to_owned(), value);
                return Ok(());
            }
        };
        Err(Error::refused(fault))
    }

    pub fn differences(&self, old: &Self, event: Event) -> Event {
        let shown =
            |set: &Self, key: &str| set.0.get(key).map(Value::to_string).unwrap_or_default();
        let keys: BTreeSet<_> = self.0.keys().chain(old.0.keys()).collect();
        keys.into_iter()
            .fold(event, |event, key| event.change(key, shown(old, key), shown(self, key)))
    }
}

impl TryFrom<String> for Overrides {
    type Error = serde_json::Error;

    fn try_from(json: String) -> serde_json::Result<Self> {
        serde_json::from_str(&json)
    }
}
