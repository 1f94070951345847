//! Sending an application its people, over SCIM.

use actix_web::web::Path;
use askama::Template;

use super::application;
use crate::apps::App;
use crate::audit::Tx;
use crate::provisioning::targets::{self, Draft, Status};
use crate::web::Reply;
use crate::web::form::Posted;
use crate::web::guard::Admin;
use crate::web::page::Page;

#[derive(Template)]
#[template(path = "admin/provisioning.html")]
struct Show<'a> {
    page: &'a Page,
    app: &'a App,
    status: Option<Status>,
}

async fn view(page: &Page, slug: String) -> Reply {
    let read = move |tx: &mut Tx| {
        let app = application(tx, &slug)?.app;
        Ok((targets::status(tx, &app)?, app))
    };
    let (status, app) = page.read(read).await?;
    let page = &page.filled(status.as_ref().map(|status| ("url", status.target.url.clone())));
    page.render(&Show { page, app: &app, status })
}

pub async fn show(page: Admin, slug: Path<String>) -> Reply {
    view(&page, slug.into_inner()).await
}

pub async fn change(Posted(page): Posted<Admin>, slug: Path<String>) -> Reply {
    let (action, draft) =
        (page.text("action"), Draft { url: page.text("url"), token: page.text("token") });
    let act = super::applications::change(&page, &slug, move |tx, listing| match action.as_str() {
        "resend" => targets::resend(tx, &listing.app).map(|()| "notice-resending"),
        "remove" => targets::remove(tx, &listing.app).map(|()| "notice-removed"),
        _ => targets::set(tx, &listing.app, &draft).map(|()| "notice-saved"),
    });
    match act.await {
        Ok(notice) => page.done(&format!("/admin/apps/{slug}/scim"), notice),
        Err(error) => view(&page.refused(error)?, slug.into_inner()).await,
    }
}
