//! The administration's front page: what needs attention, and how the portal is used.

use askama::Template;

use super::charts::Charts;
use crate::access::{authority, endings, records, requests, reviews};
use crate::accounts::passwords;
use crate::apps::App;
use crate::audit::{Filter, Recorded, Tx};
use crate::directory::selection::Selection;
use crate::directory::source;
use crate::error::{Found, Result};
use crate::provisioning::targets;
use crate::web::Reply;
use crate::web::guard::Staff;
use crate::web::page::Page;

const LATEST_EVENTS: usize = 8;
const MOST_OLD_HASHES: usize = 1000;

/// A count, what it counts, and the route of the list.
type Count = (String, &'static str, &'static str);

#[derive(Template)]
#[template(path = "admin/overview.html")]
struct Overview<'a> {
    page: &'a Page,
    attention: Vec<Count>,
    /// For whoever may read everything.
    activity: Option<Activity>,
    is_new: bool,
    /// The applications whose SCIM endpoint is failing.
    unprovisioned: Vec<App>,
}

struct Activity {
    charts: Charts,
    events: Vec<Recorded>,
    old_hashes: usize,
}

fn attention(tx: &mut Tx) -> Result<Vec<Count>> {
    let (powers, mut counts) = (authority::powers_here(tx)?, Vec::new());
    let people = |tx: &mut Tx, only: &str| {
        Selection { words: String::new(), only: only.into() }
            .page(tx, "")
            .map(|found| found.count())
    };
    if powers.sees_apps() {
        counts.push((requests::all(tx, true, "")?.count(), "Requests waiting", "/admin/requests"));
        counts.push((reviews::list(tx, true, "")?.count(), "Reviews open", "/admin/reviews"));
        counts.push((endings::soon(tx, "")?.count(), "Grants ending soon", "/admin/ending"));
    }
    if powers.sees_people() {
        counts.push((people(tx, "locked")?, "People locked out", "/admin/users?show=locked"));
    }
    if powers.reads() {
        counts.push((
            people(tx, "waiting")?,
            "Registrations to approve",
            "/admin/users?show=waiting",
        ));
        counts.push((
            records::mail(tx, true, "")?.count(),
            "Mail not delivered",
            "/admin/mail?show=troubled",
        ));
    }
    let directory_id = super::directory_id(tx)?;
    if authority::runs_directory(tx, directory_id)?
        && source::state::of(tx, directory_id).found()?.is_some_and(|it| it.trouble().is_some())
    {
        counts.push(("1".into(), "Directory sync stopped", "/admin/settings/directory"));
    }
    Ok(counts)
}

pub async fn show(page: Staff) -> Reply {
    let (viewer, prefix) = (page.viewer()?, page.node().hasher.current_prefix());
    let (portal, catalogue, reads) =
        (page.portal().clone(), viewer.catalogue.clone(), page.powers().reads());
    let activity = move |tx: &mut Tx| -> Result<_> {
        Ok(Activity {
            charts: Charts::read(tx, &portal, &catalogue)?,
            events: records::events(tx, Filter::default())?
                .items
                .into_iter()
                .take(LATEST_EVENTS)
                .collect(),
            old_hashes: passwords::count_outdated(
                tx,
                portal.directory_id,
                &prefix,
                MOST_OLD_HASHES,
            )?,
        })
    };
    let (attention, activity) = page
        .read(move |tx| Ok((attention(tx)?, if reads { Some(activity(tx)?) } else { None })))
        .await?;
    page.render(&Overview {
        page: &page,
        attention,
        activity,
        unprovisioned: page.read(targets::troubled).await?,
        is_new: viewer.catalogue.0.len() == 1 && viewer.powers.admin,
    })
}
