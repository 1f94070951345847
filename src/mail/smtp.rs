//! The SMTP setting, and what a server's refusals mean.

use std::error::Error as _;
use std::io::ErrorKind;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, bail, ensure};
use lettre::transport::smtp::authentication::Credentials;
use lettre::transport::smtp::client::{Certificate, Tls, TlsParameters};
use lettre::transport::smtp::{self, SmtpTransport};
use lettre::{Message, Transport};
use percent_encoding::percent_decode_str;
use url::Url;

use super::transport::Refusal;

/// For connecting, and for each answer. Some servers hold their greeting back for 6 seconds.
const TIMEOUT: Duration = Duration::from_secs(10);
const EXPECTED: &str = "it must be smtp://host:port, smtp://host:port?tls=required or \
    smtps://host:port, with any user:password@ before the host percent-encoded";

#[derive(Clone)]
pub struct Smtp {
    transport: SmtpTransport,
    /// Host and port.
    pub server: String,
    implicit_tls: bool,
}

impl Smtp {
    pub fn read_authority(path: &Path) -> anyhow::Result<Certificate> {
        let pem = std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
        let marked = String::from_utf8_lossy(&pem).contains("-----BEGIN CERTIFICATE-----");
        Certificate::from_pem(&pem)
            .ok()
            .filter(|_| marked)
            .with_context(|| format!("{} must hold certificates in PEM form", path.display()))
    }

    /// `authority` is trusted beside the system's own.
    pub fn parse(text: &str, authority: Option<Certificate>) -> anyhow::Result<Self> {
        let url = Url::parse(text).ok().context(EXPECTED)?;
        ensure!(url.fragment().is_none() && matches!(url.path(), "" | "/"), EXPECTED);
        let host = url.host_str().context(EXPECTED)?.trim_matches(['[', ']']);
        let parameters = || {
            let builder = TlsParameters::builder(host.to_owned());
            authority
                .into_iter()
                .fold(builder, |builder, root| builder.add_root_certificate(root))
                .build()
        };
        let (tls, usual_port) = match (url.scheme(), url.query()) {
            ("smtp", None) => (Tls::None, 25),
            ("smtp", Some("tls=required")) => (Tls::Required(parameters()?), 587),
            ("smtps", None) => (Tls::Wrapper(parameters()?), 465),
            _ => bail!(EXPECTED),
        };
        let port = url.port().unwrap_or(usual_port);
        let mut builder =
            SmtpTransport::builder_dangerous(host).port(port).tls(tls).timeout(Some(TIMEOUT));
        let decode = |part| percent_decode_str(part).decode_utf8_lossy().into_owned();
        match (url.username(), url.password()) {
            ("", None) => {}
            (user, Some(password)) if !user.is_empty() => {
                builder = builder.credentials(Credentials::new(decode(user), decode(password)));
            }
            _ => bail!("it must have both a user and a password, or neither"),
        }
        Ok(Self {
            transport: builder.build(),
            server: format!("{host}:{port}"),
            implicit_tls: url.scheme() == "smtps",
        })
    }

    pub(super) fn send(&self, message: &Message) -> Result<(), Refusal> {
        self.transport.send(message).map(drop).map_err(|error| self.explain(&error))
    }

    /// Connects and signs in. An error says what is likely to be wrong.
    pub fn test(&self) -> Result<(), String> {
        self.transport.test_connection().map(drop).map_err(|error| {
            let (Refusal::ForGood(cause) | Refusal::ForNow(cause) | Refusal::ServerDown(cause)) =
                self.explain(&error);
            cause
        })
    }

    fn explain(&self, error: &smtp::Error) -> Refusal {
        let server = &self.server;
        let advice = match error.status().map(u16::from) {
            Some(530 | 534 | 535 | 538) => {
                "The server wants TLS or other credentials. Check PORTICO_SMTP_URL."
            }
            // A refusal of the greeting has the same codes as a refusal of one message.
            Some(code) if code == 421 || self.transport.test_connection().is_err() => {
                "The server is not taking mail from this host for now."
            }
            Some(500..) => {
                return Refusal::ForGood(format!("{server} refused the message: {error}"));
            }
            Some(_) => return Refusal::ForNow(format!("{server} put the message off: {error}")),
            None => self.likely_cause(error),
        };
        Refusal::ServerDown(format!("{advice} ({server}: {error})"))
    }

    fn likely_cause(&self, error: &smtp::Error) -> &'static str {
        let io = std::iter::successors(error.source(), |cause| (*cause).source())
            .find_map(|cause| cause.downcast_ref::<std::io::Error>())
            .map(std::io::Error::kind);
        let words = error.to_string();
        let silent = matches!(io, Some(ErrorKind::WouldBlock | ErrorKind::ConnectionReset));
        if words.contains("certificate") {
            "The server's certificate is not trusted for this host name. For a private \
             authority, set PORTICO_SMTP_CA_FILE."
        } else if words.contains("STARTTLS") {
            "The server does not offer STARTTLS."
        } else if words.contains("authentication mechanism") {
            "The server offers no way to sign in. It may need ?tls=required, or no credentials."
        } else if self.implicit_tls && io == Some(ErrorKind::InvalidData) {
            "The port does not start with TLS. Use smtp:// with ?tls=required in place of smtps://."
        } else if !self.implicit_tls && (silent || error.is_response()) {
            "The server took the connection but did not answer. If the port expects TLS at \
             once, as 465 does, use smtps:// in PORTICO_SMTP_URL."
        } else {
            "The server cannot be reached. Check that it runs, and the host and port in \
             PORTICO_SMTP_URL."
        }
    }
}
