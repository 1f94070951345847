//! The calls that only a token for `portico` may make.

use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use crate::client::route;
use crate::{Client, Error, Page, Role, User};

#[derive(Clone, Debug, Deserialize)]
#[non_exhaustive]
pub struct Group {
    pub slug: String,
    pub name: String,
    pub description: String,
}

#[derive(Clone, Debug, Deserialize)]
#[non_exhaustive]
pub struct App {
    pub slug: String,
    pub name: String,
    pub description: String,
    pub url: String,
    pub category: String,
    pub access: String,
    pub enabled: bool,
    pub roles: Vec<Role>,
}

#[derive(Clone, Deserialize)]
#[non_exhaustive]
pub struct Invited {
    pub user: User,
    /// For someone with no address to mail it to.
    pub temporary_password: Option<String>,
}

/// The fields to set, named as in the API. Those left out stay as they are.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Edit(Map<String, Value>);

impl Edit {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn set(mut self, field: &str, value: impl Into<Value>) -> Self {
        self.0.insert(field.to_owned(), value.into());
        self
    }
}

impl Client {
    async fn write<T: DeserializeOwned>(
        &self,
        method: &str,
        segments: &[&str],
        edit: Option<Edit>,
    ) -> Result<T, Error> {
        let answer = self.call(method, &route(segments), edit.map(|edit| json!(edit))).await;
        self.forget_unless_down(&answer);
        answer
    }

    async fn act(&self, method: &str, segments: &[&str]) -> Result<(), Error> {
        self.write::<IgnoredAny>(method, segments, None).await.map(drop)
    }

    pub async fn people(&self, cursor: Option<&str>) -> Result<Page<User>, Error> {
        self.page("/users", "users", cursor).await
    }

    pub async fn invite(&self, login_id: &str, edit: Edit) -> Result<Invited, Error> {
        self.write("POST", &["users"], Some(edit.set("login_id", login_id))).await
    }

    pub async fn edit_user(&self, login_id: &str, edit: Edit) -> Result<Invited, Error> {
        self.write("PATCH", &["users", login_id], Some(edit)).await
    }

    pub async fn suspend(&self, login_id: &str, reason: &str) -> Result<User, Error> {
        let edit = Edit::new().set("reason", reason);
        self.write("POST", &["users", login_id, "suspend"], Some(edit)).await
    }

    pub async fn disable(&self, login_id: &str, reason: &str) -> Result<User, Error> {
        let edit = Edit::new().set("reason", reason);
        self.write("POST", &["users", login_id, "disable"], Some(edit)).await
    }

    /// Lifts every suspension, and replaces the password with a temporary one.
    pub async fn reset(&self, login_id: &str) -> Result<Invited, Error> {
        self.write("POST", &["users", login_id, "reset"], None).await
    }

    pub async fn groups(&self, cursor: Option<&str>) -> Result<Page<Group>, Error> {
        self.page("/groups", "groups", cursor).await
    }

    pub async fn create_group(&self, slug: &str, edit: Edit) -> Result<Group, Error> {
        self.write("POST", &["groups"], Some(edit.set("slug", slug))).await
    }

    pub async fn edit_group(&self, slug: &str, edit: Edit) -> Result<Group, Error> {
        self.write("PATCH", &["groups", slug], Some(edit)).await
    }

    pub async fn remove_group(&self, slug: &str) -> Result<(), Error> {
        self.act("DELETE", &["groups", slug]).await
    }

    pub async fn members(&self, group: &str, cursor: Option<&str>) -> Result<Page<User>, Error> {
        self.page(&route(&["groups", group, "users"]), "users", cursor).await
    }

    pub async fn add_member(&self, group: &str, login_id: &str) -> Result<(), Error> {
        self.act("PUT", &["groups", group, "users", login_id]).await
    }

    pub async fn remove_member(&self, group: &str, login_id: &str) -> Result<(), Error> {
        self.act("DELETE", &["groups", group, "users", login_id]).await
    }

    pub async fn apps(&self, cursor: Option<&str>) -> Result<Page<App>, Error> {
        self.page("/apps", "apps", cursor).await
    }

    pub async fn create_app(&self, slug: &str, url: &str, edit: Edit) -> Result<App, Error> {
        self.write("POST", &["apps"], Some(edit.set("slug", slug).set("url", url))).await
    }

    pub async fn edit_app(&self, slug: &str, edit: Edit) -> Result<App, Error> {
        self.write("PATCH", &["apps", slug], Some(edit)).await
    }

    pub async fn remove_app(&self, slug: &str) -> Result<(), Error> {
        self.act("DELETE", &["apps", slug]).await
    }

    /// Creates the role, or edits it.
    pub async fn set_role(&self, app: &str, role: &str, edit: Edit) -> Result<Role, Error> {
        self.write("PUT", &["apps", app, "roles", role], Some(edit)).await
    }

    pub async fn remove_role(&self, app: &str, role: &str) -> Result<(), Error> {
        self.act("DELETE", &["apps", app, "roles", role]).await
    }
}
