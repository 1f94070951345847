//! Adding and removing one's own second factors.

use actix_web::web::Path;
use askama::Template;

use super::Reply;
use super::form::Posted;
use super::guard::{Enrolling, Recent};
use super::next::Target;
use super::page::{Page, see_other, with_notice};
use crate::error::{Error, Result};
use crate::factors::passkeys::{Challenge, Party};
use crate::factors::totp::{self, Offer};
use crate::factors::{self, Enrolled, codes};
use crate::secret::Password;

#[derive(Template)]
#[template(path = "factors.html")]
pub struct List<'a> {
    pub page: &'a Page,
    pub next: String,
    pub theirs: Vec<Enrolled>,
    pub codes_left: i64,
    pub required: bool,
    pub has_passkeys: bool,
}

#[derive(Template)]
#[template(path = "factor_app.html")]
pub struct AddApp<'a> {
    pub page: &'a Page,
    pub offer: Offer,
}

#[derive(Template)]
#[template(path = "factor_passkey.html")]
pub struct AddPasskey<'a> {
    pub page: &'a Page,
    pub next: &'a str,
    pub challenge: Challenge,
}

#[derive(Template)]
#[template(path = "recovery_codes.html")]
pub struct Codes<'a> {
    pub page: &'a Page,
    pub codes: Vec<Password>,
    pub next: String,
}

async fn theirs(page: &Page) -> Result<(Vec<Enrolled>, i64)> {
    let id = page.session()?.person.id;
    page.read(move |tx| Ok((factors::of(tx, id)?, codes::left(tx, id)?))).await
}

pub async fn list(page: Enrolling) -> Reply {
    let ((theirs, codes_left), next) = (theirs(&page).await?, Target::of(&page).await?.location);
    let required = theirs.is_empty() && (page.viewer.is_none() || !next.is_empty());
    let has_passkeys = Party::of(&page.arrival.site).is_some();
    page.render(&List { page: &page, next, theirs, codes_left, required, has_passkeys })
}

/// Shows new recovery codes, this once, or goes straight on if there are none.
async fn added(page: &Page, codes: Vec<Password>) -> Reply {
    let next = Target::of(page).await?;
    let next = if next.location.is_empty() && page.viewer.is_some() {
        page.url("/account/factors")
    } else {
        next.or_launcher(page)
    };
    if codes.is_empty() {
        Ok(with_notice(see_other(&next), "notice-saved"))
    } else {
        page.render(&Codes { page, codes, next })
    }
}

fn app_view(page: &Page) -> Reply {
    let offer =
        totp::offer(page.node(), page.session()?, &page.portal().name, &page.text("ticket"))?;
    page.render(&AddApp { page, offer })
}

pub async fn app_form(page: Enrolling) -> Reply {
    app_view(&page)
}

pub async fn add_app(Posted(page): Posted<Enrolling>) -> Reply {
    let (key, ticket, name, code) =
        (page.session()?.key, page.text("ticket"), page.text("device"), page.text("code"));
    match page.write(move |tx| totp::enrol(tx, key, &ticket, &name, &code)).await {
        Ok(codes) => added(&page, codes).await,
        Err(error) => app_view(&page.refused(error)?.without("code")),
    }
}

fn party(page: &Page) -> Result<Party> {
    Party::of(&page.arrival.site).ok_or(Error::NotFound)
}

async fn passkey_view(page: &Page) -> Reply {
    let challenge = party(page)?.offer(page.node(), page.session()?, &theirs(page).await?.0)?;
    page.render(&AddPasskey { page, next: &Target::of(page).await?.location, challenge })
}

pub async fn passkey_form(page: Enrolling) -> Reply {
    passkey_view(&page).await
}

pub async fn add_passkey(Posted(page): Posted<Enrolling>) -> Reply {
    let (party, key) = (party(&page)?, page.session()?.key);
    let (ticket, name, credential) =
        (page.text("ticket"), page.text("device"), page.text("credential"));
    match page.write(move |tx| party.enrol(tx, key, &ticket, &name, &credential)).await {
        Ok(codes) => added(&page, codes).await,
        Err(error) => passkey_view(&page.refused(error)?).await,
    }
}

pub async fn renew_codes(Posted(page): Posted<Recent>) -> Reply {
    let key = page.session()?.key;
    added(&page, page.write(move |tx| codes::renew(tx, key)).await?).await
}

pub async fn remove(Posted(page): Posted<Recent>, id: Path<i64>) -> Reply {
    let key = page.session()?.key;
    page.write(move |tx| factors::remove(tx, key, *id)).await?;
    page.done("/account/factors", "notice-factor-removed")
}
