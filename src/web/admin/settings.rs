//! The current portal's name, time zone and registration rules.

use askama::Template;

use crate::apps::portals::{self, Draft};
use crate::web::Reply;
use crate::web::form::Posted;
use crate::web::guard::Admin;
use crate::web::page::Page;

#[derive(Template)]
#[template(path = "admin/settings.html")]
struct Settings<'a> {
    page: &'a Page,
}

fn view(page: &Page) -> Reply {
    let start = page.portal().draft();
    let page = &page.filled([
        ("name", start.name),
        ("time_zone", start.time_zone),
        ("registration", start.registration),
        ("registration_domains", start.registration_domains),
        ("trusted_domains", start.trusted_domains),
    ]);
    page.render(&Settings { page })
}

pub async fn form(page: Admin) -> Reply {
    view(&page)
}

pub async fn save(Posted(page): Posted<Admin>) -> Reply {
    let draft = Draft {
        name: page.text("name"),
        time_zone: page.text("time_zone"),
        registration: page.text("registration"),
        registration_domains: page.text("registration_domains"),
        trusted_domains: page.text("trusted_domains"),
        ..page.portal().draft()
    };
    match page
        .write(move |tx| portals::current(tx).and_then(|portal| portals::edit(tx, &portal, &draft)))
        .await
    {
        Ok(()) => page.done("/admin/settings", "notice-saved"),
        Err(error) => view(&page.refused(error)?),
    }
}
