//! One attempt to sign in with a password.
//!
//! The password is checked between two transactions. The second reads the account afresh and
//! decides as the only writer, so guesses that arrive together are still counted one by one.

use actix_web::rt::time::{Instant, sleep_until};

use super::throttle::{self, Counter};
use super::{log, sessions};
use crate::accounts::{self, Policy, Proof, Status, passwords, temporary};
use crate::apps::portals;
use crate::audit::{Actor, Tx};
use crate::directory::{Person, people};
use crate::error::{Error, Found, Problems, Result};
use crate::hashing;
use crate::input::{self, EMAIL_LIMIT};
use crate::language::Text;
use crate::node::Node;
use crate::secret::{Password, Token};

pub struct Admitted {
    pub session: Token,
    /// The session is good for nothing but choosing a password.
    pub restricted: bool,
}

struct Claim {
    directory_id: i64,
    /// Who the typed ID names, or why it names nobody.
    person: Result<Person, Status>,
    temporary: Option<Proof>,
}

pub async fn sign_in(
    node: &Node,
    actor: &Actor,
    typed: &str,
    password: Password,
) -> Result<Admitted> {
    let mut problems = Problems::default();
    let typed =
        problems.take("login_id", input::line(typed, EMAIL_LIMIT).and_then(input::required));
    if password.expose().is_empty() {
        problems.add("password", Text::new("error-required"));
    }
    problems.finish()?;

    let began = Instant::now();
    let (id, secret) = (typed.clone(), password.clone());
    let (first, highest_cost) = node
        .read(actor, move |tx| Ok((claim(tx, &id, &secret)?, passwords::highest_cost(tx)?)))
        .await?;
    let stored = first.person.ok().and_then(|person| person.account.password_hash);
    let right = node.hasher.verify(&password, stored.clone()).await?;
    let matched = stored.filter(|_| right);
    let verdict = node.write(actor, move |tx| decide(tx, &typed, &password, matched)).await?;
    if verdict.is_err() {
        let cost = highest_cost.max(hashing::cost(&node.settings.argon2));
        sleep_until(began + throttle::refusal_pace(cost)).await;
    }
    verdict.map_err(refusal)
}

fn claim(tx: &mut Tx, typed: &str, password: &Password) -> Result<Claim> {
    Counter::failures_from(&tx.actor).check(tx)?;
    let directory_id = portals::current(tx)?.directory_id;
    let person = identify(tx, directory_id, typed)?;
    let temporary = match &person {
        Ok(person) => temporary::proof(tx, person, password)?,
        Err(_) => None,
    };
    // A stranger's guesses must not shut the way that recovery opens.
    if temporary.is_none() {
        Counter::failures_at(directory_id, typed).check(tx)?;
    }
    Ok(Claim { directory_id, person, temporary })
}

/// A login ID comes before an address, but an unconfirmed registration displaces nobody.
fn identify(tx: &mut Tx, directory_id: i64, typed: &str) -> Result<Result<Person, Status>> {
    let named = people::by_login_id(tx, directory_id, typed).found()?;
    let mut owners = people::owning_address(tx, directory_id, typed)?;
    Ok(match named {
        Some(person) if !person.account.unconfirmed || owners.is_empty() => Ok(person),
        _ if owners.len() > 1 => Err(Status::Ambiguous),
        _ => owners.pop().ok_or(Status::BadUser),
    })
}

/// A refusal is an `Ok`, since it has to be committed. `matched` is the stored hash that the
/// password was found to match, which counts only if the account still has it.
fn decide(
    tx: &mut Tx,
    typed: &str,
    password: &Password,
    matched: Option<String>,
) -> Result<Result<Admitted, Status>> {
    let Claim { directory_id, person, temporary } = claim(tx, typed, password)?;
    let status = match person {
        Ok(mut person) => {
            let right = matched.is_some() && matched == person.account.password_hash;
            let proof = if right { Proof::Password } else { temporary.unwrap_or(Proof::Wrong) };
            match judge(tx, &mut person, typed, proof)? {
                Status::Login => return admit(tx, &person, proof).map(Ok),
                status => status,
            }
        }
        Err(status) => log::record(tx, typed, None, status).map(|()| status)?,
    };
    Counter::failures_from(&tx.actor).add(tx)?;
    Counter::failures_at(directory_id, typed).add(tx)?;
    Ok(Err(status))
}

/// Puts a proof to the account's state machine, then stores and logs the result.
pub(super) fn judge(tx: &mut Tx, person: &mut Person, typed: &str, proof: Proof) -> Result<Status> {
    let before = person.account.clone();
    let status = person.account.attempt(&Policy::of_unit(tx, person.unit_id)?, proof, tx.now);
    accounts::save(tx, person)?;
    log::record(tx, typed, Some((person, before.last_sign_in_at)), status)?;
    if person.account.locked_at.is_some() && person.account.locked_at != before.locked_at {
        tx.record(person.event("account.locked").with("failures", person.account.failures))?;
    }
    Ok(status)
}

fn admit(tx: &mut Tx, person: &Person, proof: Proof) -> Result<Admitted> {
    if proof == Proof::Recovery {
        temporary::use_up_recoveries(tx, person)?;
        sessions::end_all(tx, person)?;
    }
    let restricted = proof != Proof::Password;
    Ok(Admitted { session: sessions::start(tx, person, restricted)?, restricted })
}

/// The state machine gives the first three only to someone with the right password.
fn refusal(status: Status) -> Error {
    Error::refused(Text::new(match status {
        Status::Pending => "sign-in-pending",
        Status::PasswordExpired => "sign-in-lapsed",
        Status::Disabled => "sign-in-disabled",
        _ => "sign-in-refused",
    }))
}
