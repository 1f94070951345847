//! Signing in and out.

use askama::Template;

use super::form::Posted;
use super::next::{Target, with_query};
use super::page::{Page, see_other, with_notice};
use super::{Reply, session_store};
use crate::apps::portals::Registration;
use crate::signin;

#[derive(Template)]
#[template(path = "sign_in.html")]
struct SignIn<'a> {
    page: &'a Page,
    next: &'a str,
    may_register: bool,
}

#[derive(Template)]
#[template(path = "sign_out.html")]
struct SignOut<'a> {
    page: &'a Page,
}

fn view(page: &Page, next: &Target) -> Reply {
    let may_register = page.portal().registration != Registration::Closed;
    page.render_leading_to(next, &SignIn { page, next: &next.location, may_register })
}

pub async fn form(page: Page) -> Reply {
    let next = Target::of(&page).await?;
    if page.viewer.is_some() { Ok(see_other(&next.or_launcher(&page))) } else { view(&page, &next) }
}

pub async fn submit(Posted(page): Posted<Page>) -> Reply {
    let next = Target::of(&page).await?;
    let (login_id, password) = (page.text("login_id"), page.password("password"));
    let admitted = match signin::sign_in(page.node(), &page.actor(), &login_id, password).await {
        Ok(admitted) => admitted,
        Err(error) => return view(&page.refused(error)?, &next),
    };
    page.start_session(&admitted.session)?;
    if admitted.restricted {
        return page.redirect(&with_query("/choose-password", "next", &next.location));
    }
    Ok(see_other(&next.or_launcher(&page)))
}

pub async fn sign_out_form(page: Page) -> Reply {
    if page.session.is_none() {
        page.redirect("/login")
    } else {
        page.render(&SignOut { page: &page })
    }
}

/// Open to anyone, so that it also works once the session is over.
pub async fn sign_out(Posted(page): Posted<Page>) -> Reply {
    if let Some(token) = session_store::token(&page.cookie) {
        page.instance.sessions.end(&page.actor(), &token).await?;
    }
    page.cookie.purge();
    let next = Target::of(&page).await?;
    let location = if next.location.starts_with('/') { next.location } else { page.url("/login") };
    Ok(with_notice(see_other(&location), "notice-signed-out"))
}
