//! Choosing a password: from a mailed link, after a temporary one, or in place of the current one.

use actix_web::http::StatusCode;
use actix_web::web::Path;
use askama::Template;

use super::Reply;
use super::form::Posted;
use super::guard::{Choosing, SignedIn};
use super::next::Target;
use super::page::{Page, see_other, with_notice};
use crate::accounts::{Policy, passwords};
use crate::error::{Error, Found};
use crate::secret::Token;
use crate::signin::new_password;

#[derive(Template)]
#[template(path = "password.html")]
struct NewPassword<'a> {
    page: &'a Page,
    login_id: &'a str,
    rules: Vec<String>,
    needs_current: bool,
    next: &'a str,
}

pub fn rules(page: &Page, policy: &Policy) -> Vec<String> {
    passwords::rules(policy).iter().map(|rule| page.language.say(rule)).collect()
}

/// The form for whoever has the session.
async fn session_view(page: &Page) -> Reply {
    let (session, next) = (page.session.as_ref().ok_or(Error::Forbidden)?, Target::of(page).await?);
    let form = NewPassword {
        page,
        login_id: &session.person.login_id,
        rules: rules(page, &session.policy),
        needs_current: !session.restricted,
        next: &next.location,
    };
    page.render_leading_to(&next, &form)
}

fn finish(page: &Page, session: Option<Token>, location: &str) -> Reply {
    let Some(session) = session else {
        page.cookie.purge();
        return page.redirect("/register/waiting");
    };
    page.start_session(&session)?;
    Ok(with_notice(see_other(location), "notice-password-saved"))
}

pub async fn link_form(page: Page, token: Path<String>) -> Reply {
    let link = Token::presented(&token);
    match page.read(move |tx| new_password::open_link(tx, &link)).await.found()? {
        Some((person, policy, _)) => {
            let (login_id, rules) = (&person.login_id, rules(&page, &policy));
            page.render(&NewPassword {
                page: &page,
                login_id,
                rules,
                needs_current: false,
                next: "",
            })
        }
        None => page.message(
            StatusCode::GONE,
            "link-dead",
            Some(("link-ask-again", "/forgot-password")),
        ),
    }
}

pub async fn by_link(Posted(page): Posted<Page>, token: Path<String>) -> Reply {
    let (link, password) = (Token::presented(&token), page.password("new_password"));
    match new_password::by_link(page.node(), &page.actor(), link, password).await {
        Ok(session) => finish(&page, session, &page.url("/")),
        Err(Error::NotFound) => link_form(page, token).await,
        Err(error) => link_form(page.refused(error)?, token).await,
    }
}

pub async fn choose_form(page: Choosing) -> Reply {
    session_view(&page).await
}

pub async fn choose(Posted(page): Posted<Choosing>) -> Reply {
    let (session, password) =
        (page.session.as_ref().ok_or(Error::Forbidden)?, page.password("new_password"));
    match new_password::after_temporary(page.node(), &page.actor(), session, password).await {
        Ok(session) => finish(&page, session, &Target::of(&page).await?.or_launcher(&page)),
        Err(error) => session_view(&page.refused(error)?).await,
    }
}

pub async fn change_form(page: SignedIn) -> Reply {
    session_view(&page).await
}

pub async fn change(Posted(page): Posted<SignedIn>) -> Reply {
    let (current, new) = (page.password("password"), page.password("new_password"));
    match new_password::change(page.node(), &page.actor(), current, new).await {
        Ok(session) => finish(&page, session, &page.url("/account")),
        Err(error) => session_view(&page.refused(error)?).await,
    }
}
