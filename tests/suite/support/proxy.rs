//! A browser at a protected application, and the proxy between them.

use super::{Browser, Page, World};

/// The environment in which Portico believes this proxy.
pub const BEHIND_PROXY: &[(&str, &str)] = &[("PORTICO_TRUSTED_PROXIES", "127.0.0.1/32")];

#[derive(Clone)]
pub struct Proxied {
    /// It has the cookies of the application's host, and none of the portal's.
    pub browser: Browser,
    pub query: String,
}

impl Proxied {
    pub fn at(world: &World, host: &str) -> Self {
        let browser = (world.browser().with("x-forwarded-host", host))
            .with("x-forwarded-proto", "https")
            .with("x-forwarded-method", "GET")
            .with("sec-fetch-mode", "navigate");
        Self { browser, query: String::new() }
    }

    pub fn with(&self, name: &str, value: &str) -> Self {
        Self { browser: self.browser.with(name, value), ..self.clone() }
    }

    pub fn asking(&self, query: &str) -> Self {
        Self { query: query.to_owned(), ..self.clone() }
    }

    pub fn check(&self, uri: &str) -> Page {
        let route = format!("/auth/check?{}", self.query);
        self.browser.with("x-forwarded-uri", uri).send("GET", &route, b"")
    }

    /// From a refused check as far as the portal's answer, which usually leads back with a code.
    pub fn set_out(&self, portal: &Browser, uri: &str) -> Page {
        let sign_in = self.check(uri);
        let signed_in = portal.get(sign_in.assert_status(401).header("location"));
        portal.get(self.go(&signed_in).header("location"))
    }

    /// Follows a redirect to the application's host.
    pub fn go(&self, redirect: &Page) -> Page {
        self.browser.send("GET", redirect.assert_status(303).header("location"), b"")
    }

    /// The whole trip. Returns where it ends.
    pub fn enter(&self, portal: &Browser, uri: &str) -> String {
        self.go(&self.set_out(portal, uri)).assert_status(303).header("location").to_owned()
    }
}
