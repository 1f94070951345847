//! The three ways to a new password: a mailed link, a temporary password, the current password.
//! Each ends the person's sessions and starts a new one.

use super::throttle::Counter;
use super::{Session, attempt, sessions};
use crate::access::authority;
use crate::accounts::{Policy, Proof, Status, passwords, temporary};
use crate::apps::portals;
use crate::audit::{Actor, Tx};
use crate::directory::{Person, people};
use crate::error::{Error, Result};
use crate::language::Text;
use crate::node::Node;
use crate::secret::{Password, Token};

/// Whose link this is, if it would let them in now. Looking uses nothing up.
pub fn open_link(tx: &mut Tx, link: &Token) -> Result<(Person, Policy, Proof)> {
    let (person_id, proof) = temporary::by_link(tx, link)?;
    let person = people::get(tx, person_id)?;
    let policy = Policy::of_unit(tx, person.unit_id)?;
    if person.directory_id != portals::current(tx)?.directory_id {
        return Err(Error::NotFound);
    }
    match person.account.clone().attempt(&policy, proof, tx.now) {
        Status::Login => Ok((person, policy, proof)),
        Status::BreakIn => Err(Error::refused(Text::new("link-locked"))),
        _ => Err(Error::NotFound),
    }
}

/// Returns a session, unless the registration has yet to be approved.
pub async fn by_link(
    node: &Node,
    actor: &Actor,
    link: Token,
    password: Password,
) -> Result<Option<Token>> {
    let presented = link.clone();
    let (person, policy, _) = node.read(actor, move |tx| open_link(tx, &presented)).await?;
    let hash = passwords::prepare(node, &policy, &person.login_id, &password).await?;
    node.write(actor, move |tx| {
        let (mut person, _, proof) = open_link(tx, &link)?;
        let login_id = person.login_id.clone();
        attempt::judge(tx, &mut person, &login_id, proof)?;
        finish(tx, person, &password, hash)
    })
    .await
}

/// For someone who signed in with a temporary password. Returns as `by_link` does.
pub async fn after_temporary(
    node: &Node,
    actor: &Actor,
    session: &Session,
    password: Password,
) -> Result<Option<Token>> {
    let hash =
        passwords::prepare(node, &session.policy, &session.person.login_id, &password).await?;
    let key = session.key;
    node.write(actor, move |tx| {
        let session = sessions::load(tx, key)?;
        if !session.restricted || !session.account_allows(tx.now) {
            return Err(Error::Forbidden);
        }
        finish(tx, session.person, &password, hash)
    })
    .await
}

/// The current password is checked, never judged against the rules.
pub async fn change(
    node: &Node,
    actor: &Actor,
    current: Password,
    password: Password,
) -> Result<Option<Token>> {
    // Counted before it is checked, so that guesses sent together cannot outrun the limit.
    let (me, policy) = node
        .write(actor, |tx| {
            let me = authority::signed_in(tx)?;
            Counter::password_changes(&me).spend(tx)?;
            let policy = Policy::of_unit(tx, me.unit_id)?;
            Ok((me, policy))
        })
        .await?;
    let wrong = || Error::field("password", Text::new("error-current-password"));
    if !node.hasher.verify(&current, me.account.password_hash.clone()).await? {
        return Err(wrong());
    }
    let hash = passwords::prepare(node, &policy, &me.login_id, &password).await?;
    node.write(actor, move |tx| {
        let person = authority::signed_in(tx)?;
        if person.account.password_hash != me.account.password_hash {
            return Err(wrong());
        }
        finish(tx, person, &password, hash)
    })
    .await
}

fn finish(
    tx: &mut Tx,
    mut person: Person,
    password: &Password,
    hash: String,
) -> Result<Option<Token>> {
    tx.actor.who = person.who();
    passwords::adopt(tx, &mut person, password, hash)?;
    person.account.is_usable(tx.now).then(|| sessions::start(tx, &person, false)).transpose()
}
