//! A person's own account. This is the shortest example of a page with a form.

use actix_web::cookie::Cookie;
use actix_web::cookie::time::Duration;
use askama::Template;

use super::Reply;
use super::form::Posted;
use super::guard::SignedIn;
use super::next::Target;
use super::page::{Page, see_other};
use super::visit::LANGUAGE_COOKIE;
use crate::directory::{Person, people};
use crate::error::{Error, InField};
use crate::language::Language;

#[derive(Template)]
#[template(path = "account.html")]
struct Account<'a> {
    page: &'a Page,
    me: &'a Person,
}

fn view(page: &Page) -> Reply {
    let me = &page.viewer()?.session.person;
    let page = &page
        .filled([("given_name", me.given_name.clone()), ("family_name", me.family_name.clone())]);
    page.render(&Account { page, me })
}

pub async fn show(page: SignedIn) -> Reply {
    view(&page)
}

pub async fn rename(Posted(page): Posted<SignedIn>) -> Reply {
    let (given, family) = (page.text("given_name"), page.text("family_name"));
    match page.write(|tx| people::rename_self(tx, given, family)).await {
        Ok(()) => page.done("/account", "notice-saved"),
        Err(error) => view(&page.refused(error)?),
    }
}

/// Remembered by the browser and, for their mail too, on the account of whoever is signed in.
pub async fn choose_language(Posted(page): Posted<Page>) -> Reply {
    let language = Language::parse(&page.text("language")).in_field("language")?;
    if page.viewer.is_some() {
        page.write(move |tx| people::choose_language(tx, language)).await?;
    }
    let mut response = see_other(&Target::of(&page).await?.or_launcher(&page));
    let cookie = Cookie::build(LANGUAGE_COOKIE, language.as_str()).max_age(Duration::days(365));
    response.add_cookie(&cookie.finish()).map_err(|error| Error::Failed(error.into()))?;
    Ok(response)
}
