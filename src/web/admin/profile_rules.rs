//! Which profile fields registration asks for and requires, and which people may edit.

use askama::Template;

use crate::apps::{portals, profile_rules};
use crate::directory::details::{FIELDS, ProfileRules};
use crate::web::Reply;
use crate::web::form::Posted;
use crate::web::guard::{Admin, Reader};
use crate::web::page::Page;

#[derive(Template)]
#[template(path = "admin/profile_rules.html")]
struct Form<'a> {
    page: &'a Page,
    rules: &'a ProfileRules,
}

pub async fn form(page: Reader) -> Reply {
    let page = &page.locked_unless(page.powers().admin);
    page.render(&Form { page, rules: &page.portal().profile_rules })
}

pub async fn save(Posted(page): Posted<Admin>) -> Reply {
    let ticked = |name| page.all(name).into_iter().collect();
    let rules = ProfileRules {
        asked: ticked("registration_fields"),
        required: ticked("required_fields"),
        editable: ticked("editable_fields"),
    };
    page.write(|tx| portals::current(tx).and_then(|portal| profile_rules::set(tx, &portal, rules)))
        .await?;
    page.done("/admin/settings/profile", "notice-saved")
}
