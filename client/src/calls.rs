//! The calls that an application makes about itself and its people.

use std::net::IpAddr;

use serde_json::json;

use crate::client::{field, route};
use crate::{Changes, Client, Error, Page, Role, SignIn, User};

impl Client {
    /// Cached.
    pub async fn user(&self, login_id: &str) -> Result<User, Error> {
        self.0.users.get(&self.0.config, &login_id.to_owned(), self.fresh_user(login_id)).await
    }

    async fn fresh_user(&self, login_id: &str) -> Result<User, Error> {
        self.call("GET", &route(&["users", login_id]), None).await
    }

    /// Who has access. Start with no cursor.
    pub async fn users(&self, cursor: Option<&str>) -> Result<Page<User>, Error> {
        self.page(&route(&["apps", self.app(), "users"]), "users", cursor).await
    }

    pub async fn non_users(&self, cursor: Option<&str>) -> Result<Page<User>, Error> {
        self.page(&route(&["apps", self.app(), "non-users"]), "users", cursor).await
    }

    pub async fn roles(&self) -> Result<Vec<Role>, Error> {
        field(&mut self.call("GET", &route(&["apps", self.app(), "roles"]), None).await?, "roles")
    }

    /// The roles that a person may use now. Cached.
    pub async fn roles_of(&self, login_id: &str) -> Result<Vec<String>, Error> {
        let route = route(&["apps", self.app(), "users", login_id, "roles"]);
        let ask = async { field(&mut self.call("GET", &route, None).await?, "roles") };
        self.0.roles.get(&self.0.config, &login_id.to_owned(), ask).await
    }

    /// Cached. Someone unknown is not authorized.
    pub async fn is_authorized(&self, login_id: &str, role: &str) -> Result<bool, Error> {
        match self.roles_of(login_id).await {
            Err(error) if error.code() == Some("not_found") => Ok(false),
            roles => Ok(roles?.iter().any(|held| held == role)),
        }
    }

    /// Returns the roles that they then hold.
    pub async fn grant(&self, login_id: &str, role: &str) -> Result<Vec<String>, Error> {
        self.change_roles("PUT", &["apps", self.app(), "users", login_id, "roles", role]).await
    }

    /// Returns the roles that they still hold. One that comes through a group stays.
    pub async fn revoke(&self, login_id: &str, role: &str) -> Result<Vec<String>, Error> {
        self.change_roles("DELETE", &["apps", self.app(), "users", login_id, "roles", role]).await
    }

    /// As [`revoke`](Self::revoke), of every role.
    pub async fn revoke_all(&self, login_id: &str) -> Result<Vec<String>, Error> {
        self.change_roles("DELETE", &["apps", self.app(), "users", login_id]).await
    }

    /// Sets some of the attributes that this application keeps about a person. Null clears one.
    pub async fn set_attributes(
        &self,
        login_id: &str,
        attributes: serde_json::Value,
    ) -> Result<(), Error> {
        let body = serde_json::json!({ "attributes": attributes });
        self.call("PATCH", &route(&["apps", self.app(), "users", login_id]), Some(body))
            .await
            .map(|_: serde_json::Value| ())
    }

    async fn change_roles(&self, method: &str, segments: &[&str]) -> Result<Vec<String>, Error> {
        let answer = self.call(method, &route(segments), None).await;
        self.forget_unless_down(&answer);
        field(&mut answer?, "roles")
    }

    /// After a write. While Portico is down, the kept answers are all that keeps people at work.
    pub(crate) fn forget_unless_down<T>(&self, answer: &Result<T, Error>) {
        if !matches!(answer, Err(Error::Down(_))) {
            self.forget_answers();
        }
    }

    /// Empties the cache. [`changes`](Self::changes) and every call that writes do it too.
    pub fn forget_answers(&self) {
        self.0.users.forget_all();
        self.0.roles.forget_all();
        self.0.sign_ins.forget_all();
    }

    /// Checks a password and starts a sign-in. An error whose code is `code_required` asks for the
    /// call again, with a code from the person's authenticator app. People may type their email
    /// address, so keep the login ID of the user that comes back.
    pub async fn authenticate(
        &self,
        sign_in: &SignIn,
        password: &str,
        code: Option<&str>,
    ) -> Result<User, Error> {
        let mut body = json!(sign_in);
        (body["password"], body["code"]) = (password.into(), code.into());
        let user = self.call("POST", "/authenticate", Some(body)).await?;
        self.0.sign_ins.forget(sign_in);
        Ok(user)
    }

    /// Starts a sign-in from the code and state that the portal sent a person back with.
    pub async fn redeem(
        &self,
        launch_code: &str,
        state: &str,
        session_ip: IpAddr,
        session_id: &str,
    ) -> Result<User, Error> {
        let body = json!({
            "launch_code": launch_code, "state": state,
            "session_ip": session_ip, "session_id": session_id,
        });
        self.call("POST", "/authenticate", Some(body)).await
    }

    /// The user, while the sign-in holds. Cached.
    pub async fn signed_in(&self, sign_in: &SignIn) -> Result<Option<User>, Error> {
        let ask = async {
            let mut answer = self.call("POST", "/authenticated", Some(json!(sign_in))).await?;
            if !field::<bool>(&mut answer, "authenticated")? {
                return Ok(None);
            }
            Ok(Some(self.fresh_user(&sign_in.login_id).await?)
                .filter(|user| user.profile.is_some()))
        };
        self.0.sign_ins.get(&self.0.config, sign_in, ask).await
    }

    pub async fn sign_out(&self, sign_in: &SignIn) -> Result<(), Error> {
        let outcome =
            self.call::<serde_json::Value>("POST", "/sign-out", Some(json!(sign_in))).await;
        self.0.sign_ins.forget(sign_in);
        outcome.map(drop)
    }

    /// What has changed since position `after`. Start with 0.
    pub async fn changes(&self, after: u64) -> Result<Changes, Error> {
        let news: Changes = self.call("GET", &format!("/changes?after={after}"), None).await?;
        if !news.changes.is_empty() {
            self.forget_answers();
        }
        Ok(news)
    }
}
