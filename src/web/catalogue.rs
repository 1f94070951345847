//! What else a person may have, asking for it, and following their requests.

use actix_web::HttpResponse;
use actix_web::http::StatusCode;
use actix_web::http::header::CACHE_CONTROL;
use actix_web::web::Path;
use askama::Template;

use super::Reply;
use super::form::Posted;
use super::guard::SignedIn;
use super::page::Page;
use crate::access::offers::Offer;
use crate::access::requests::{self, Asked, Case, Request};
use crate::apps::{icons, listing};
use crate::db::paging::Paged;
use crate::error::{Error, Result};
use crate::input;

#[derive(Template)]
#[template(path = "catalogue.html")]
struct Catalogue<'a> {
    page: &'a Page,
    new: Vec<Offer<'a>>,
    /// Applications that they have, with other roles to ask for.
    more: Vec<Offer<'a>>,
    search: String,
}

#[derive(Template)]
#[template(path = "application.html")]
struct Application<'a> {
    page: &'a Page,
    offer: Offer<'a>,
}

#[derive(Template)]
#[template(path = "requests.html")]
struct Requests<'a> {
    page: &'a Page,
    cases: Paged<Case>,
}

async fn waiting(page: &Page) -> Result<Vec<Request>> {
    let person_id = page.viewer()?.session.person.id;
    page.read(move |tx| requests::pending_of(tx, person_id)).await
}

pub async fn list(page: SignedIn) -> Reply {
    let (viewer, waiting, search) = (page.viewer()?, waiting(&page).await?, page.query("q"));
    let (more, new) = (viewer.catalogue.0.iter())
        .filter(|each| {
            input::matches(&search, &[&each.app.name, &each.app.description, &each.app.category])
        })
        .filter_map(|listing| Offer::of(listing, &viewer.holdings, &waiting, page.now()))
        .filter(|offer| !offer.open.is_empty() || !offer.waiting.is_empty())
        .partition(|offer| offer.usable);
    page.render(&Catalogue { page: &page, new, more, search })
}

async fn view(page: &Page, slug: &str) -> Reply {
    let (viewer, waiting) = (page.viewer()?, waiting(page).await?);
    let listing = viewer.catalogue.find(slug).ok();
    let offer =
        listing.and_then(|listing| Offer::of(listing, &viewer.holdings, &waiting, page.now()));
    // An application has turned them away, and there is nothing to ask for.
    let offers_nothing =
        offer.as_ref().is_none_or(|offer| offer.open.is_empty() && offer.waiting.is_empty());
    if offers_nothing && page.query_is("refused", "1") {
        return page.message(StatusCode::FORBIDDEN, "app-closed", Some(("go-home", "/")));
    }
    let offer = offer.ok_or(Error::NotFound)?;
    let wanted = offer.open.iter().find(|role| page.query_is("role", &role.slug));
    let page = &page.filled(wanted.or(offer.open.first()).map(|role| ("role", role.slug.clone())));
    page.render(&Application { page, offer })
}

pub async fn show(page: SignedIn, slug: Path<String>) -> Reply {
    view(&page, &slug).await
}

pub async fn ask(Posted(page): Posted<SignedIn>, slug: Path<String>) -> Reply {
    let (app, role, reason) = (slug.clone(), page.text("role"), page.text("reason"));
    match page.write(move |tx| requests::ask(tx, &app, &role, &reason)).await {
        Ok(Asked::Granted) => page.done("/", "notice-added"),
        Ok(Asked::Waiting) => page.done("/requests", "notice-requested"),
        Err(error) => view(&page.refused(error)?, &slug).await,
    }
}

pub async fn icon(page: SignedIn, slug: Path<String>) -> Reply {
    let viewer = page.viewer()?;
    if !viewer.is_admin {
        Offer::of(viewer.catalogue.find(&slug)?, &viewer.holdings, &[], page.now())
            .ok_or(Error::NotFound)?;
    }
    let read = move |tx: &mut crate::audit::Tx| {
        let listing = listing::by_slug(tx, tx.actor.portal_id, &slug)?;
        icons::image(tx, &listing.app)
    };
    let (media_type, content) = page.read(read).await?;
    // Its URL changes with its content.
    let cache = (CACHE_CONTROL, "private, max-age=31536000, immutable");
    Ok(HttpResponse::Ok().content_type(media_type).insert_header(cache).body(content))
}

pub async fn requests(page: SignedIn) -> Reply {
    let after = page.query("after");
    let cases = page.read(move |tx| requests::mine(tx, &after)).await?;
    page.render(&Requests { page: &page, cases })
}

pub async fn withdraw(Posted(page): Posted<SignedIn>, id: Path<i64>) -> Reply {
    page.write(move |tx| requests::withdraw(tx, *id)).await?;
    page.done("/requests", "notice-withdrawn")
}
