//! An application that calls the Directory API.

use serde_json::{Value, json};

use super::{Browser, PASSWORD, Page, World};

pub struct Api {
    pub token: String,
    browser: Browser,
}

impl Api {
    pub fn with_token(world: &World, token: &str) -> Self {
        let browser = world.browser().with("authorization", &format!("Bearer {token}"));
        Self { token: token.to_owned(), browser }
    }

    /// With every scope.
    pub fn of(world: &World, app: &str) -> Self {
        Self::from_command(world, &["--app", app])
    }

    pub fn from_command(world: &World, options: &[&str]) -> Self {
        let token =
            super::command::succeeds(&world.storage, &[&["token", "create"], options].concat());
        world.wait(0);
        Self::with_token(world, token.strip_suffix('\n').unwrap())
    }

    pub fn at(self, host: &str) -> Self {
        Self { browser: self.browser.with("host", host), ..self }
    }

    /// `call` is a method and a route under `/api/v1`.
    pub fn send(&self, call: &str, body: Value) -> Page {
        let (method, route) = call.split_once(' ').unwrap();
        self.send_bytes(method, route, body.to_string().as_bytes())
    }

    pub fn send_bytes(&self, method: &str, route: &str, body: &[u8]) -> Page {
        self.browser.send(method, &format!("/api/v1{route}"), body)
    }

    /// `call` is a method and a route under `/scim/v2`.
    pub fn scim(&self, call: &str, body: Value) -> Page {
        let (method, route) = call.split_once(' ').unwrap();
        let route = route.replace(' ', "%20").replace('"', "%22");
        self.browser.send(method, &format!("/scim/v2{route}"), body.to_string().as_bytes())
    }

    /// `route` is under `/access/v1/`.
    pub fn ask(&self, route: &str, body: &Value) -> Page {
        self.browser.send("POST", &format!("/access/v1/{route}"), body.to_string().as_bytes())
    }

    pub fn call(&self, call: &str) -> Page {
        self.send(call, json!({}))
    }

    #[track_caller]
    pub fn get(&self, route: &str) -> Value {
        self.call(&format!("GET {route}")).json(200)
    }

    /// The login IDs on the first page of a list.
    pub fn login_ids(&self, route: &str) -> Vec<String> {
        column(&self.get(route)["users"], "login_id")
    }

    /// With the right password, unless `more` has another.
    pub fn authenticate(&self, login_id: &str, more: Value) -> Page {
        let mut body = sign_in_of(login_id);
        body["password"] = PASSWORD.into();
        body.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
        self.send("POST /authenticate", body)
    }

    pub fn is_authenticated(&self, login_id: &str) -> bool {
        let answer = self.send("POST /authenticated", sign_in_of(login_id)).json(200);
        answer["authenticated"].as_bool().unwrap()
    }
}

pub fn sign_in_of(login_id: &str) -> Value {
    json!({ "login_id": login_id, "session_ip": "192.0.2.7", "session_id": "s1" })
}

pub fn column(rows: &Value, name: &str) -> Vec<String> {
    let rows = rows.as_array().unwrap().iter();
    rows.map(|row| row.pointer(&format!("/{name}")).and_then(Value::as_str).unwrap_or("-").into())
        .collect()
}

impl Page {
    #[track_caller]
    pub fn json(&self, status: u16) -> Value {
        assert_eq!(self.status, status, "{}: {}", self.route, self.body);
        serde_json::from_str(&self.body).unwrap()
    }

    /// Returns its detail.
    #[track_caller]
    pub fn assert_problem(&self, status: u16, code: &str) -> String {
        let problem = self.json(status);
        assert_eq!(self.header("content-type"), "application/problem+json");
        assert_eq!(problem["code"], code, "{}", self.body);
        problem["detail"].as_str().unwrap().to_owned()
    }
}
