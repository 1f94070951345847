//! Registering.

use actix_web::http::StatusCode;
use askama::Template;

use super::Reply;
use super::form::Posted;
use super::page::Page;
use super::profile::{self, Sections, Sent};
use crate::accounts::registration;
use crate::apps::portals::Registration;
use crate::directory::Profile;
use crate::directory::details::FIELDS;

#[derive(Template)]
#[template(path = "register.html")]
pub struct Register<'a> {
    pub page: &'a Page,
    pub needs_approval: bool,
    pub sections: Sections,
}

fn view(page: &Page) -> Reply {
    match page.portal().registration {
        Registration::Closed => {
            page.message(StatusCode::FORBIDDEN, "register-closed", Some(("sign-in", "/login")))
        }
        rule => {
            let rules = &page.portal().profile_rules;
            let more = FIELDS.iter().filter(|field| rules.asks(field) && !field.is_basic());
            let sections = profile::sections(page, more, true, |name| rules.requires(name));
            page.render(&Register {
                page,
                needs_approval: rule == Registration::Approval,
                sections,
            })
        }
    }
}

pub async fn form(page: Page) -> Reply {
    view(&page)
}

pub async fn submit(Posted(page): Posted<Page>) -> Reply {
    match registration::register(
        page.node(),
        &page.actor(),
        Sent::of(&page).over(Profile::default()),
        page.language,
    )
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
