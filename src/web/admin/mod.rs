//! The administration pages, in English. What they look up is always within the current portal
//! and its directory, and each operation checks the actor again for itself.

mod account_actions;
mod app_access;
mod applications;
mod approvers;
mod calendars;
mod credentials;
mod grants;
mod groups;
mod overview;
mod people;
mod profile_rules;
mod records;
mod roles;
mod settings;
mod sign_on;
mod terms;
mod tokens;
mod units;

use askama::Template;

use super::page::Page;
use super::routes::{Route, get, post};
use crate::apps::{Listing, listing, portals};
use crate::audit::Tx;
use crate::directory::membership::Party;
use crate::directory::{self, Group, Person};
use crate::error::Result;

pub fn routes() -> Vec<Route> {
    vec![
        get("/admin", overview::show),
        get("/admin/users", people::list),
        get("/admin/users/new", people::new_form),
        post("/admin/users/new", people::create),
        get("/admin/users/{person}", people::show),
        get("/admin/users/{person}/edit", people::edit_form),
        post("/admin/users/{person}/edit", people::edit),
        post("/admin/users/{person}", people::join),
        get("/admin/users/{person}/rules", terms::form),
        post("/admin/users/{person}/rules", terms::save),
        get("/admin/users/{person}/{action}", account_actions::confirm),
        post("/admin/users/{person}/{action}", account_actions::carry_out),
        get("/admin/grant", grants::form),
        post("/admin/grant", grants::grant),
        post("/admin/grants/{grant}/revoke", grants::revoke),
        get("/admin/groups", groups::list),
        get("/admin/new-group", groups::new_form),
        post("/admin/new-group", groups::create),
        get("/admin/groups/{group}", groups::show),
        get("/admin/groups/{group}/edit", groups::edit_form),
        post("/admin/groups/{group}/edit", groups::edit),
        post("/admin/groups/{group}", groups::add_member),
        post("/admin/groups/{group}/members/remove", groups::remove_member),
        get("/admin/groups/{group}/remove", groups::confirm_removal),
        post("/admin/groups/{group}/remove", groups::remove),
        get("/admin/apps", applications::list),
        get("/admin/new-app", applications::new_form),
        post("/admin/new-app", applications::create),
        get("/admin/apps/{app}", applications::show),
        get("/admin/apps/{app}/edit", applications::edit_form),
        post("/admin/apps/{app}/edit", applications::edit),
        get("/admin/apps/{app}/image", applications::image_form),
        post("/admin/apps/{app}/image", applications::set_image),
        post("/admin/apps/{app}/enabled", applications::set_enabled),
        get("/admin/apps/{app}/remove", applications::confirm_removal),
        post("/admin/apps/{app}/remove", applications::remove),
        get("/admin/apps/{app}/access", app_access::show),
        post("/admin/apps/{app}", approvers::add),
        post("/admin/apps/{app}/approvers/{approver}/remove", approvers::remove),
        get("/admin/apps/{app}/new-role", roles::new_form),
        post("/admin/apps/{app}/new-role", roles::create),
        get("/admin/apps/{app}/roles/{role}", roles::edit_form),
        post("/admin/apps/{app}/roles/{role}", roles::edit),
        post("/admin/apps/{app}/roles/{role}/remove", roles::remove),
        get("/admin/apps/{app}/sign-on", sign_on::show),
        post("/admin/apps/{app}/sign-on", sign_on::save),
        post("/admin/apps/{app}/paths", sign_on::change_rules),
        get("/admin/apps/{app}/proxy", sign_on::proxy),
        get("/admin/apps/{app}/credentials", credentials::show),
        post("/admin/apps/{app}/credentials", credentials::save),
        post("/admin/apps/{app}/credentials/shared", credentials::set_shared),
        get("/admin/apps/{app}/tokens", tokens::list),
        post("/admin/apps/{app}/tokens", tokens::create),
        post("/admin/apps/{app}/tokens/{api_token}/revoke", tokens::revoke),
        get("/admin/units", units::list),
        post("/admin/units", units::create),
        get("/admin/units/{unit}", units::form),
        post("/admin/units/{unit}", units::save),
        post("/admin/units/{unit}/remove", units::remove),
        get("/admin/calendars", calendars::list),
        post("/admin/calendars", calendars::create),
        get("/admin/calendars/{calendar}", calendars::show),
        post("/admin/calendars/{calendar}", calendars::change),
        post("/admin/calendars/{calendar}/remove", calendars::remove),
        get("/admin/settings/profile", profile_rules::form),
        post("/admin/settings/profile", profile_rules::save),
        get("/admin/requests", records::requests),
        get("/admin/events", records::events),
        get("/admin/sign-ins", records::sign_ins),
        get("/admin/mail", records::mail),
        post("/admin/mail/test", records::send_test),
        post("/admin/mail/{message}/retry", records::retry),
        post("/admin/mail/{message}/discard", records::discard),
        get("/admin/settings", settings::form),
        post("/admin/settings", settings::save),
    ]
}

/// Asks before something that is hard to undo.
#[derive(Template)]
#[template(path = "admin/confirm.html")]
struct Confirm<'a> {
    page: &'a Page,
    title: String,
    effect: &'a str,
    button: &'a str,
    dangerous: bool,
    needs_reason: bool,
    /// The route that "Cancel" leads to.
    back: String,
}

fn directory_id(tx: &mut Tx) -> Result<i64> {
    Ok(portals::current(tx)?.directory_id)
}

fn person(tx: &mut Tx, uid: &str) -> Result<Person> {
    let directory_id = directory_id(tx)?;
    directory::people::by_uid(tx, directory_id, uid)
}

fn group(tx: &mut Tx, slug: &str) -> Result<Group> {
    let directory_id = directory_id(tx)?;
    directory::groups::by_slug(tx, directory_id, slug)
}

fn application(tx: &mut Tx, slug: &str) -> Result<Listing> {
    listing::by_slug(tx, tx.actor.portal_id, slug)
}

fn route_of(party: &Party) -> String {
    match party {
        Party::Person(person) => format!("/admin/users/{}", person.uid),
        Party::Group(group) => format!("/admin/groups/{}", group.slug),
    }
}
