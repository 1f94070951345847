//! Who may reach a handler, said by the type of its argument: `Page` for anyone, or one of these.
//! For a POST, wrap it in `Posted`.

use std::future::{Ready, ready};
use std::ops::Deref;

use actix_web::dev::Payload;
use actix_web::{FromRequest, HttpMessage, HttpRequest};

use super::fault::Fault;
use super::page::Page;
use crate::error::Error;
use crate::language::Language;

pub trait Guard: Sized {
    /// Whether the handler acts for whoever is signed in, so that its form must be theirs.
    const PERSONAL: bool = true;

    fn admit(page: Page) -> Result<Self, Fault>;
}

pub struct SignedIn(Page);
pub struct Admin(Page);
/// Signed in with a temporary password.
pub struct Choosing(Page);

impl Guard for Page {
    const PERSONAL: bool = false;

    fn admit(page: Page) -> Result<Self, Fault> {
        Ok(page)
    }
}

impl Guard for SignedIn {
    fn admit(page: Page) -> Result<Self, Fault> {
        match (&page.session, &page.viewer) {
            (None, _) => Err(Fault::SignIn),
            (Some(_), None) => Err(Fault::ChoosePassword),
            (Some(_), Some(_)) => Ok(Self(page)),
        }
    }
}

impl Guard for Admin {
    fn admit(page: Page) -> Result<Self, Fault> {
        let mut page = SignedIn::admit(page)?.0;
        if !page.viewer()?.is_admin {
            return Err(Error::Forbidden.into());
        }
        page.language = Language::English;
        Ok(Self(page))
    }
}

impl Guard for Choosing {
    fn admit(page: Page) -> Result<Self, Fault> {
        match (&page.session, &page.viewer) {
            (None, _) => Err(Fault::SignIn),
            (Some(_), None) => Ok(Self(page)),
            (Some(_), Some(_)) => Err(Error::Forbidden.into()),
        }
    }
}

pub fn page_of(request: &HttpRequest) -> Result<Page, Fault> {
    let page = request.extensions().get::<Page>().cloned();
    page.ok_or_else(|| Error::Failed(anyhow::anyhow!("this route is outside the pages")).into())
}

macro_rules! extracted {
    ($($guard:ident),+) => {$(
        impl FromRequest for $guard {
            type Error = Fault;
            type Future = Ready<Result<Self, Fault>>;

            fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
                ready(page_of(request).and_then(Self::admit))
            }
        }
    )+};
}

macro_rules! acts_as_page {
    ($($guard:ident),+) => {$(
        impl Deref for $guard {
            type Target = Page;

            fn deref(&self) -> &Page {
                &self.0
            }
        }
    )+};
}

extracted!(Page, SignedIn, Admin, Choosing);
acts_as_page!(SignedIn, Admin, Choosing);
