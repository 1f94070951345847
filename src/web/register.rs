//! Registering.

use actix_web::http::StatusCode;
use askama::Template;

use super::Reply;
use super::form::Posted;
use super::page::Page;
use crate::accounts::registration;
use crate::apps::portals::Registration;
use crate::directory::Profile;

#[derive(Template)]
#[template(path = "register.html")]
struct Register<'a> {
    page: &'a Page,
    needs_approval: bool,
}

fn view(page: &Page) -> Reply {
    match page.portal().registration {
        Registration::Closed => {
            page.message(StatusCode::FORBIDDEN, "register-closed", Some(("sign-in", "/login")))
        }
        rule => page.render(&Register { page, needs_approval: rule == Registration::Approval }),
    }
}

/// The fields that people give about themselves. A unit or a title is not theirs to choose.
pub fn own_profile(page: &Page) -> Profile {
    Profile {
        login_id: page.text("login_id"),
        email: page.text("email"),
        given_name: page.text("given_name"),
        family_name: page.text("family_name"),
        ..Profile::default()
    }
}

pub async fn form(page: Page) -> Reply {
    view(&page)
}

pub async fn submit(Posted(page): Posted<Page>) -> Reply {
    match registration::register(page.node(), &page.actor(), own_profile(&page), page.language)
        .await
    {
        Ok(()) => page.redirect("/register/sent"),
        Err(error) => view(&page.refused(error)?),
    }
}

pub async fn sent(page: Page) -> Reply {
    page.mail_sent("register-sent")
}

pub async fn waiting(page: Page) -> Reply {
    page.message(StatusCode::OK, "register-waiting", None)
}
