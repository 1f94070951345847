//! Where the LDAP interface listens, and its certificate.

use std::net::SocketAddr;
use std::sync::Arc;

use anyhow::{Context, ensure};
use rustls::ServerConfig;
use rustls::pki_types::PrivateKeyDer;
use rustls::pki_types::pem::PemObject;

use super::file::File;
use super::{Environment, Given, outbound};

#[derive(Clone)]
pub struct Ldap {
    /// For plain connections, which may ask for StartTLS.
    pub listen: Option<SocketAddr>,
    pub tls_listen: Option<SocketAddr>,
    /// The paths of the certificate and its key.
    files: Option<(String, String)>,
    /// Whether a password may come from another machine without TLS.
    pub allow_plain: bool,
}

impl Ldap {
    pub(super) fn load(file: &File, environment: &Environment) -> anyhow::Result<Self> {
        let given =
            |key: &str, in_file: &Option<String>| Given::find(key, environment, in_file.clone());
        let path = |key: &str, in_file| given(key, in_file).explain(|text| Ok(text.to_owned()));
        let certificate = path("ldap_cert_file", &file.ldap_cert_file)?;
        let key = path("ldap_key_file", &file.ldap_key_file)?;
        ensure!(
            certificate.is_some() == key.is_some(),
            "`ldap_cert_file` and `ldap_key_file` go together"
        );
        let ldap = Self {
            listen: given("ldap_listen", &file.ldap_listen).address()?,
            tls_listen: given("ldaps_listen", &file.ldaps_listen).address()?,
            files: certificate.zip(key),
            allow_plain: Given::switch("ldap_allow_plain", environment, file.ldap_allow_plain)?,
        };
        let is_exposed = ldap.listen.is_some_and(|at| !at.ip().is_loopback() && !ldap.allow_plain);
        ensure!(
            ldap.files.is_some() || !(is_exposed || ldap.tls_listen.is_some()),
            "the LDAP interface needs `ldap_cert_file` and `ldap_key_file` to listen there"
        );
        Ok(ldap)
    }

    /// It reads the files, which only a server has to be allowed to.
    pub fn tls(&self) -> anyhow::Result<Option<Arc<ServerConfig>>> {
        let Some((certificate, key)) = &self.files else { return Ok(None) };
        let chain = outbound::read_authorities(certificate)?;
        let secret = PrivateKeyDer::from_pem_file(key)
            .with_context(|| format!("{key} must hold a private key in PEM form"))?;
        let config = ServerConfig::builder_with_provider(outbound::tls_provider())
            .with_safe_default_protocol_versions()?
            .with_no_client_auth()
            .with_single_cert(chain, secret)
            .with_context(|| format!("{key} is not the key of {certificate}"))?;
        Ok(Some(config.into()))
    }
}
