//! Finding, adding and editing people.

use actix_web::web::Path;
use askama::Template;

use super::account_actions::{Action, shown_once};
use super::grants::{self, Held};
use super::{directory_id, person};
use crate::access::{Holdings, authority};
use crate::accounts::{
    self, Evidence, Factor, Policy, Proof, State, Status, lifecycle, registration,
};
use crate::audit::Tx;
use crate::clock::{NEVER, Time};
use crate::db::paging::Paged;
use crate::directory::details::FIELDS;
use crate::directory::membership;
use crate::directory::units::{self, Unit};
use crate::directory::{DEFAULT, Group, Person, Profile, Source, groups, people};
use crate::error::Result;
use crate::factors::{self, Enrolled};
use crate::signin::log::{self, Attempt};
use crate::web::Reply;
use crate::web::form::Posted;
use crate::web::guard::Admin;
use crate::web::page::Page;
use crate::web::profile::{self, Sections, Sent};

const LATEST_SIGN_INS: usize = 5;

#[derive(Template)]
#[template(path = "admin/people.html")]
struct List<'a> {
    page: &'a Page,
    people: Paged<(Person, State)>,
    only_waiting: bool,
    may_edit: bool,
}

#[derive(Template)]
#[template(path = "admin/person_form.html")]
struct Form<'a> {
    page: &'a Page,
    person: Option<&'a Person>,
    units: Vec<Unit>,
    sections: Sections,
}

struct Record {
    person: Person,
    state: State,
    unit: Unit,
    /// What the right password and second factor would meet now.
    verdict: Option<Status>,
    dormant: bool,
    policy: Policy,
    factors: Vec<Enrolled>,
    unlocks_at: Option<Time>,
    lapses_at: Option<Time>,
    held: Vec<Held>,
    /// With whether they are in it directly.
    groups: Vec<(Group, bool)>,
    attempts: Vec<Attempt>,
    may_edit: bool,
}

#[derive(Template)]
#[template(path = "admin/person.html")]
struct Show<'a> {
    page: &'a Page,
    record: &'a Record,
    actions: Vec<Action>,
}

pub fn with_states(tx: &mut Tx, people: Paged<Person>) -> Result<Paged<(Person, State)>> {
    people.try_map(|person| accounts::state_of(tx, &person).map(|state| (person, state)))
}

pub async fn list(page: Admin) -> Reply {
    let (search, after, only_waiting) =
        (page.query("q"), page.query("after"), page.query("show") == "waiting");
    let read = move |tx: &mut Tx| {
        let id = directory_id(tx)?;
        let query = if only_waiting {
            registration::awaiting_approval(id)
        } else {
            people::in_directory(id)
        };
        let found = people::page(tx, query, &search, &after)?;
        Ok((with_states(tx, found)?, authority::runs_directory(tx, id)?))
    };
    let (people, may_edit) = page.read(read).await?;
    page.render(&List { page: &page, people, only_waiting, may_edit })
}

fn record(tx: &mut Tx, uid: &str) -> Result<Record> {
    let person = person(tx, uid)?;
    let (policy, holdings) = (Policy::of(tx, &person)?, Holdings::read(tx, &person)?);
    let direct = membership::direct(tx, &person.clone().into())?;
    let groups = groups::by_ids(tx, holdings.group_ids)?.into_iter().map(|group| {
        let is_direct = direct.iter().any(|(id, _)| *id == group.id);
        (group, is_direct)
    });
    Ok(Record {
        state: person.account.state(&policy, tx.now),
        verdict: person.account.foresee(
            &policy,
            Evidence { factor: Factor::Right, ..Proof::Password.into() },
            tx.now,
        ),
        dormant: tx.now >= person.account.dormant_at(&policy),
        factors: factors::of(tx, person.id)?,
        unit: units::get(tx, person.unit_id)?,
        unlocks_at: person.account.unlocks_at(&policy).filter(|end| *end != NEVER),
        lapses_at: person.account.temporary_until.filter(|end| *end != NEVER),
        held: grants::described(tx, holdings.grants)?,
        groups: groups.collect(),
        attempts: log::list(tx, &log::Filter { person_id: Some(person.id), ..Default::default() })?
            .items
            .into_iter()
            .take(LATEST_SIGN_INS)
            .collect(),
        may_edit: authority::runs_directory(tx, person.directory_id)?,
        policy,
        person,
    })
}

async fn view(page: &Page, uid: String) -> Reply {
    let record = page.read(move |tx| record(tx, &uid)).await?;
    page.render(&Show { page, actions: Action::fitting(&record.person), record: &record })
}

pub async fn show(page: Admin, uid: Path<String>) -> Reply {
    view(&page, uid.into_inner()).await
}

pub async fn join(Posted(page): Posted<Admin>, uid: Path<String>) -> Reply {
    let (same, slug) = (uid.clone(), page.text("group"));
    let add = move |tx: &mut Tx| {
        let person = person(tx, &same)?;
        let group = groups::named(tx, person.directory_id, &slug, "group")?;
        membership::add(tx, &group, &person.into(), Source::Administrator)
    };
    match page.write(add).await {
        Ok(_) => page.done(&format!("/admin/users/{uid}"), "notice-member-added"),
        Err(error) => view(&page.refused(error)?, uid.into_inner()).await,
    }
}

async fn form(page: &Page, uid: Option<String>) -> Reply {
    let read = move |tx: &mut Tx| {
        let id = directory_id(tx)?;
        authority::over_directory(tx, id)?;
        let person = uid.map(|uid| person(tx, &uid)).transpose()?;
        let profile = person.as_ref().map(|person| Profile::of(tx, person)).transpose()?;
        Ok((person, profile, units::all(tx, id)?))
    };
    let (person, profile, units) = page.read(read).await?;
    let profile = profile.unwrap_or(Profile { unit: DEFAULT.into(), ..Profile::default() });
    let sections =
        profile::sections(page, FIELDS.iter().filter(|field| field.is_detail()), false, |_| false);
    let page = &profile::filled(page, profile);
    page.render(&Form { page, person: person.as_ref(), units, sections })
}

pub async fn new_form(page: Admin) -> Reply {
    form(&page, None).await
}

pub async fn create(Posted(page): Posted<Admin>) -> Reply {
    let (portal, profile) = (page.portal().clone(), Sent::of(&page).over(Profile::default()));
    match page
        .write(move |tx| lifecycle::invite(tx, &portal, &profile, Source::Administrator))
        .await
    {
        Ok((person, Some(temporary))) => shown_once(&page, &person, &temporary),
        Ok((person, None)) => page.done(&format!("/admin/users/{}", person.uid), "notice-invited"),
        Err(error) => form(&page.refused(error)?, None).await,
    }
}

pub async fn edit_form(page: Admin, uid: Path<String>) -> Reply {
    form(&page, Some(uid.into_inner())).await
}

pub async fn edit(Posted(page): Posted<Admin>, uid: Path<String>) -> Reply {
    let (same, sent) = (uid.clone(), Sent::of(&page));
    let save = move |tx: &mut Tx| {
        let person = person(tx, &same)?;
        let profile = sent.over(Profile::of(tx, &person)?);
        lifecycle::edit(tx, &person, &profile, Source::Administrator)
    };
    match page.write(save).await {
        Ok((person, Some(temporary))) => shown_once(&page, &person, &temporary),
        Ok((person, None)) => page.done(&format!("/admin/users/{}", person.uid), "notice-saved"),
        Err(error) => form(&page.refused(error)?, Some(uid.into_inner())).await,
    }
}
