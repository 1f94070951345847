//! The configuration to paste into a proxy.
//!
//! Nothing is escaped in these templates, so everything in them is limited to plain characters: by
//! `App::protected`, by the rules for slugs and header names, and by `address` here.

use askama::Template;

use super::gates::Gate;
use super::headers::IDENTITY;
use crate::language::Text;

pub struct Setup<'a> {
    pub gate: &'a Gate,
    /// Where the proxy reaches Portico, and the application.
    pub portico: &'a str,
    pub upstream: &'a str,
    pub portal_hosts: &'a [String],
}

/// A host and port.
pub fn address(typed: &str) -> Result<&str, Text> {
    let text = typed.trim().trim_start_matches("http://").trim_end_matches('/');
    let plain = text.len() <= 260
        && text.chars().all(|c| c.is_ascii_alphanumeric() || "-._[]:".contains(c));
    match text.rsplit_once(':') {
        Some((host, port)) if plain && !host.is_empty() && port.parse::<u16>().is_ok() => Ok(text),
        _ => Err(Text::new("error-host-port")),
    }
}

macro_rules! configuration {
    ($method:ident, $path:literal) => {
        pub fn $method(&self) -> askama::Result<String> {
            #[derive(Template)]
            #[template(path = $path, escape = "none")]
            struct File<'a> {
                setup: &'a Setup<'a>,
            }
            File { setup: self }.render()
        }
    };
}

impl Setup<'_> {
    configuration!(nginx, "proxies/nginx.conf");
    configuration!(caddy, "proxies/Caddyfile");
    configuration!(traefik, "proxies/traefik.yml");

    /// Unique among the applications that one proxy may serve.
    fn name(&self) -> String {
        format!("{}_{}", self.gate.app.slug.replace(['-', '.'], "_"), self.gate.app.id)
    }

    fn port(&self) -> u16 {
        self.gate.base.as_url().port_or_known_default().unwrap_or_default()
    }

    fn scheme(&self) -> &str {
        self.gate.base.as_url().scheme()
    }

    /// Those that the proxy takes from Portico's answer, and never from the visitor.
    fn headers(&self) -> Vec<&str> {
        let injected = self.gate.app.sign_on.credentials.iter().flat_map(|how| how.headers());
        IDENTITY.into_iter().chain(injected).collect()
    }

    fn variable(&self, header: &str) -> String {
        header.to_ascii_lowercase().replace('-', "_")
    }

    /// Browsers keep cookies apart by host name, not by port.
    pub fn shares_host(&self) -> bool {
        let host = self.gate.base.host();
        host == self.gate.portal.host() || self.portal_hosts.iter().any(|each| each == host)
    }
}
