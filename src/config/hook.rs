//! The verification hook's settings, and the call that they describe.

use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, ensure};
use rustls::pki_types::CertificateDer;
use rustls::pki_types::pem::PemObject;
use secrecy::{ExposeSecret, SecretString};
use serde_json::Value;
use ureq::tls::{Certificate, RootCerts, TlsConfig};

const ANSWER_LIMIT: u64 = 16 * 1024;

#[derive(Clone)]
pub struct Hook {
    agent: ureq::Agent,
    url: String,
    token: Option<SecretString>,
}

impl Hook {
    pub(super) fn read_authorities(path: &str) -> anyhow::Result<Vec<CertificateDer<'static>>> {
        let found =
            CertificateDer::pem_file_iter(path).and_then(Iterator::collect::<Result<Vec<_>, _>>);
        found
            .ok()
            .filter(|found| !found.is_empty())
            .with_context(|| format!("{path} must hold certificates in PEM form"))
    }

    /// `authorities` are trusted beside the system's own.
    #[allow(deprecated, reason = "mail uses ring too, and it builds with a C compiler alone")]
    pub(super) fn new(
        url: &str,
        token: Option<SecretString>,
        authorities: Vec<CertificateDer<'static>>,
        limit: Duration,
    ) -> anyhow::Result<Self> {
        let url = crate::input::web_url(url).unwrap_or_default();
        ensure!(url.starts_with("https://"), "it must be an https address, with no password in it");
        let roots = authorities.into_iter().chain(rustls_native_certs::load_native_certs().certs);
        let roots: Vec<_> = roots.map(|root| Certificate::from_der(&root).to_owned()).collect();
        let tls = TlsConfig::builder()
            .root_certs(RootCerts::new_with_certs(&roots))
            .unversioned_rustls_crypto_provider(Arc::new(rustls::crypto::ring::default_provider()));
        let config =
            ureq::Agent::config_builder().tls_config(tls.build()).timeout_global(Some(limit));
        Ok(Self { agent: config.max_redirects(0).proxy(None).build().into(), url, token })
    }

    /// Blocks for the time limit at most.
    pub fn ask(&self, question: &Value) -> anyhow::Result<Value> {
        let mut request = self.agent.post(&self.url).content_type("application/json");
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
