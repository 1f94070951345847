//! The administration's front page: what needs attention.

use askama::Template;

use super::directory_id;
use crate::access::{records, requests};
use crate::accounts::{passwords, registration};
use crate::apps::Catalogue;
use crate::audit::{Filter, Recorded};
use crate::db::paging::Paged;
use crate::directory::people;
use crate::web::Reply;
use crate::web::guard::Admin;
use crate::web::page::Page;

const LATEST_EVENTS: usize = 8;

#[derive(Template)]
#[template(path = "admin/overview.html")]
struct Overview<'a> {
    page: &'a Page,
    /// A count, what it counts, and the route of the list.
    attention: [(String, &'static str, &'static str); 3],
    events: Vec<Recorded>,
    is_new: bool,
    old_hashes: i64,
}

/// No list is counted past its first page.
fn count<T>(list: &Paged<T>) -> String {
    format!("{}{}", list.items.len(), if list.next.is_some() { "+" } else { "" })
}

pub async fn show(page: Admin) -> Reply {
    let Catalogue(listings) = &*page.viewer()?.catalogue;
    let (attention, mut events) = page
        .read(|tx| {
            let registering = registration::awaiting_approval(directory_id(tx)?);
            let attention = [
                (
                    count(&people::page(tx, registering, "", "")?),
                    "Registrations to approve",
                    "/admin/users?show=waiting",
                ),
                (count(&requests::all(tx, true, "")?), "Requests waiting", "/admin/requests"),
                (
                    count(&records::mail(tx, true, "")?),
                    "Mail not delivered",
                    "/admin/mail?show=troubled",
                ),
            ];
            Ok((attention, records::events(tx, Filter::default())?.items))
        })
        .await?;
    let (directory, prefix) = (page.portal().directory_id, page.node().hasher.current_prefix());
    let old_hashes = page.read(move |tx| passwords::count_outdated(tx, directory, &prefix)).await?;
    events.truncate(LATEST_EVENTS);
    page.render(&Overview {
        page: &page,
        attention,
        events,
        old_hashes,
        is_new: listings.len() == 1,
    })
}
