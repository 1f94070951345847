//! Asking the application's policies, through AuthZEN. No answer is cached.

use serde::Deserialize;
use serde_json::{Value, json};

use crate::client::field;
use crate::{Client, Error, Page};

/// What is being acted on, and in what circumstances.
#[derive(Clone, Debug)]
pub struct Resource {
    resource: Value,
    context: Value,
}

#[derive(Clone, Debug, Deserialize)]
#[non_exhaustive]
pub struct Decision {
    #[serde(rename = "decision")]
    pub allowed: bool,
    #[serde(rename = "context")]
    pub details: Details,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Details {
    pub reason: String,
    pub policy: Option<String>,
    /// The login IDs of those who lent the right, nearest first.
    pub delegation_chain: Vec<String>,
    /// Treat a grant as a denial if you cannot carry one of these out.
    pub obligations: Vec<Obligation>,
}

#[derive(Clone, Debug, Deserialize)]
#[non_exhaustive]
pub struct Obligation {
    pub name: String,
    pub value: Value,
    pub policy: String,
}

impl Resource {
    pub fn new(resource_type: &str, id: &str) -> Self {
        Self { resource: json!({ "type": resource_type, "id": id }), context: json!({}) }
    }

    pub fn with(mut self, property: &str, value: impl Into<Value>) -> Self {
        self.resource["properties"][property] = value.into();
        self
    }

    pub fn in_context(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.context[name] = value.into();
        self
    }

    fn question(&self, subject: &str, action: &str) -> Value {
        json!({ "subject": { "type": "user", "id": subject }, "action": { "name": action }, "resource": self.resource, "context": self.context })
    }
}

fn column(answer: &mut Value, pointer: &str) -> Result<Vec<String>, Error> {
    let results: Vec<Value> = field(answer, "results")?;
    Ok(results
        .iter()
        .filter_map(|each| Some(each.pointer(pointer)?.as_str()?.to_owned()))
        .collect())
}

/// A `subject` is a stable ID, an external ID or a login ID.
impl Client {
    async fn ask(&self, route: &str, body: Value) -> Result<Value, Error> {
        self.call_at("POST", &format!("/access/v1/{route}"), Some(body)).await
    }

    pub async fn decide(
        &self,
        subject: &str,
        action: &str,
        resource: &Resource,
    ) -> Result<Decision, Error> {
        self.call_at("POST", "/access/v1/evaluation", Some(resource.question(subject, action)))
            .await
    }

    /// A decision for each action and resource, in one call.
    pub async fn decide_all(
        &self,
        subject: &str,
        asked: &[(&str, &Resource)],
    ) -> Result<Vec<Decision>, Error> {
        if asked.is_empty() {
            return Ok(Vec::new());
        }
        let each: Vec<_> =
            asked.iter().map(|(action, resource)| resource.question(subject, action)).collect();
        field(&mut self.ask("evaluations", json!({ "evaluations": each })).await?, "evaluations")
    }

    pub async fn allowed_actions(
        &self,
        subject: &str,
        resource: &Resource,
    ) -> Result<Vec<String>, Error> {
        column(&mut self.ask("search/action", resource.question(subject, "")).await?, "/name")
    }

    /// Their login IDs. Start with no cursor, and go on while there is one, even past an empty page.
    pub async fn allowed_people(
        &self,
        action: &str,
        resource: &Resource,
        cursor: Option<&str>,
    ) -> Result<Page<String>, Error> {
        let mut body = resource.question("", action);
        body["page"] = json!({ "token": cursor });
        let mut answer = self.ask("search/subject", body).await?;
        let next_cursor = answer["page"]["next_token"]
            .as_str()
            .filter(|token| !token.is_empty())
            .map(String::from);
        Ok(Page { items: column(&mut answer, "/properties/login_id")?, next_cursor })
    }
}
