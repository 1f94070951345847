//! One action on many people: chosen, shown, then done to all or to none.

use askama::Template;

use super::account_actions::Action;
use super::people::selection;
use super::person;
use crate::access::grants::{self, Terms};
use crate::access::{authority, delegation};
use crate::accounts::lifecycle;
use crate::audit::Tx;
use crate::directory::membership::{self, Party};
use crate::directory::selection::Selection;
use crate::directory::{Person, Profile, Source, groups};
use crate::error::{Error, Result};
use crate::web::Reply;
use crate::web::form::Posted;
use crate::web::guard::Admin;
use crate::web::next::with_query;
use crate::web::page::Page;

const MOST: usize = 1000;

pub const ACTIONS: [(&str, &str); 10] = [
    ("join", "Add to a group"),
    ("leave", "Remove from a group"),
    ("grant", "Grant a role"),
    ("move", "Move to a unit"),
    ("reset-password", "Invite, or reset password"),
    ("approve", "Approve registration"),
    ("unlock", "Unlock"),
    ("sign-out", "End sessions"),
    ("suspend", "Suspend"),
    ("disable", "Disable"),
];

#[derive(Template)]
#[template(path = "admin/bulk.html")]
struct Confirm<'a> {
    page: &'a Page,
    action: &'a str,
    label: &'a str,
    effect: &'a str,
    people: Vec<Person>,
}

/// Those ticked or, with a search, all whom it finds.
fn chosen(tx: &mut Tx, uids: &[String], search: Option<Selection>) -> Result<Vec<Person>> {
    let (mut all, mut next) = (Vec::new(), search.is_some().then(String::new));
    while let Some((search, after)) = search.as_ref().zip(next).filter(|_| all.len() <= MOST) {
        let found = search.page(tx, &after)?;
        all.extend(found.items);
        next = found.next;
    }
    for uid in uids.iter().filter(|_| search.is_none()).take(MOST + 1) {
        all.push(person(tx, uid)?);
    }
    match all.len() {
        0 => Err(Error::refused("Tick at least one person.")),
        1..=MOST => Ok(all),
        _ => Err(Error::refused(format!(
            "One action can cover {MOST} people. Narrow the search, or import a file."
        ))),
    }
}

fn carry_out(
    tx: &mut Tx,
    action: &str,
    mut person: Person,
    [group, role, unit, reason]: &[String; 4],
) -> Result<()> {
    let party = Party::from(person.clone());
    match action {
        "join" | "leave" => {
            let group = groups::named(tx, person.directory_id, group, "group")?;
            if action == "join" {
                membership::add(tx, &group, &party, Source::Administrator).map(drop)
            } else {
                membership::remove(tx, &group, &party)
            }
        }
        "grant" => {
            let (listing, role) = delegation::role_named(tx, tx.actor.portal_id, role, "role")?;
            let held = grants::made_to(tx, &party)?.iter().any(|held| held.role_id == role.id);
            if held {
                Ok(())
            } else {
                grants::grant(
                    tx,
                    &listing,
                    &role,
                    &party,
                    Terms::lasting(Source::Administrator, reason),
                )
            }
        }
        "move" if unit.trim().is_empty() => Err(Error::field("unit", "Name a unit.")),
        "move" => lifecycle::amend(tx, &person, &Profile::in_unit(&person, unit), Source::Import)
            .map(drop),
        "reset-password" if person.email.is_none() => {
            Err(Error::refused("They have no email address to send it to."))
        }
        other => {
            let action = Action::parse(other).map_err(|_| Error::NotFound)?;
            let fits = Action::fitting(tx, &person)?.contains(&action);
            if fits { action.carry_out(tx, &mut person, reason).map(drop) } else { Ok(()) }
        }
    }
}

pub async fn act(Posted(page): Posted<Admin>) -> Reply {
    let (uids, search) =
        (page.all("person"), page.has_value("whom", "all").then(|| selection(&page)));
    let (action, label) = ACTIONS
        .into_iter()
        .find(|(word, _)| page.has_value("action", word))
        .ok_or(Error::NotFound)?;
    let mut page = Page::clone(&page);
    if page.is_ticked("confirmed") {
        let (uids, typed) =
            (uids.clone(), ["group", "role", "unit", "reason"].map(|name| page.text(name)));
        let each = move |tx: &mut Tx| {
            for person in chosen(tx, &uids, None)? {
                let stopped = format!("It stopped at {}, and nothing was changed.", person.label());
                if let Err(mut error) = carry_out(tx, action, person, &typed) {
                    if let Error::Invalid(problems) = &mut error {
                        problems.add("", stopped);
                    }
                    return Err(error);
                }
            }
            Ok(())
        };
        match page.write(move |tx| authority::keeping_an_administrator(tx, each)).await {
            Ok(()) => {
                return page.done(
                    &with_query(
                        &with_query("/admin/users", "q", &page.query("q")),
                        "show",
                        &page.query("show"),
                    ),
                    "notice-done",
                );
            }
            Err(error) => page = page.refused(error)?,
        }
    }
    let people = page.read(move |tx| chosen(tx, &uids, search)).await?;
    page.render(&Confirm {
        page: &page,
        action,
        label,
        effect: Action::parse(action).map_or("", Action::effect),
        people,
    })
}
