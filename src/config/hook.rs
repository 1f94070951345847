//! The verification hook's settings, and the call that they describe.

use anyhow::ensure;
use secrecy::{ExposeSecret, SecretString};
use serde_json::Value;

use super::Outbound;

const ANSWER_LIMIT: u64 = 16 * 1024;

#[derive(Clone)]
pub struct Hook {
    outbound: Outbound,
    url: String,
    token: Option<SecretString>,
}

impl Hook {
    pub(super) fn new(
        url: &str,
        token: Option<SecretString>,
        outbound: Outbound,
    ) -> anyhow::Result<Self> {
        let url = crate::input::web_url(url).unwrap_or_default();
        ensure!(url.starts_with("https://"), "it must be an https address, with no password in it");
        Ok(Self { outbound, url, token })
    }

    /// Blocks for the time limit at most.
    pub fn ask(&self, question: &Value) -> anyhow::Result<Value> {
        let mut request = self.outbound.agent().post(&self.url).content_type("application/json");
        if let Some(token) = &self.token {
            request = request.header("authorization", format!("Bearer {}", token.expose_secret()));
        }
        let mut response = request.send(question.to_string())?;
        ensure!(response.status() == 200, "it answered {}", response.status());
        Ok(serde_json::from_slice(
            &response.body_mut().with_config().limit(ANSWER_LIMIT).read_to_vec()?,
        )?)
    }
}
