//! Everyone's requests, and who has each.

use actix_web::web::Path;
use askama::Template;

use crate::access::follow_up;
use crate::access::requests::{self, Case};
use crate::access::routing::Router;
use crate::access::timeline::{self, Note};
use crate::audit::Tx;
use crate::db::paging::Paged;
use crate::error::Result;
use crate::web::Reply;
use crate::web::form::Posted;
use crate::web::guard::{Owner, SeesApps};
use crate::web::page::Page;

#[derive(Template)]
#[template(path = "admin/requests.html")]
struct List<'a> {
    page: &'a Page,
    /// Each with who may decide it.
    cases: Paged<(Case, Vec<String>)>,
    only_pending: bool,
}

#[derive(Template)]
#[template(path = "admin/request.html")]
struct Show<'a> {
    page: &'a Page,
    case: Case,
    deciders: Vec<String>,
    notes: Vec<Note>,
}

fn deciders(tx: &mut Tx, router: &mut Router, case: &Case) -> Result<Vec<String>> {
    let deciders = if case.is_pending() { router.deciders(tx, case)? } else { Vec::new() };
    Ok(deciders.iter().map(|(decider, _)| decider.who.label().to_owned()).collect())
}

pub async fn list(page: SeesApps) -> Reply {
    let (only_pending, after) = (page.query("show") != "all", page.query("after"));
    let read = move |tx: &mut Tx| {
        let mut router = Router::default();
        requests::all(tx, only_pending, &after)?
            .try_map(|case| deciders(tx, &mut router, &case).map(|names| (case, names)))
    };
    page.render(&List { page: &page, cases: page.read(read).await?, only_pending })
}

pub async fn show(page: SeesApps, id: Path<i64>) -> Reply {
    let read = move |tx: &mut Tx| {
        let case = requests::inspect(tx, *id)?;
        Ok((deciders(tx, &mut Router::default(), &case)?, timeline::of(tx, &case)?, case))
    };
    let (deciders, notes, case) = page.read(read).await?;
    page.render(&Show { page: &page, case, deciders, notes })
}

pub async fn restart(Posted(page): Posted<Owner>, id: Path<i64>) -> Reply {
    page.write(move |tx| follow_up::restart(tx, *id)).await?;
    page.done(page.route(), "notice-done")
}
