//! What other systems say against a sign-in whose credential was right.

use super::{by_source, hook};
use crate::accounts::{Proof, Status};
use crate::audit::Actor;
use crate::directory::Person;
use crate::error::Result;
use crate::node::Node;

pub(super) async fn veto(
    node: &Node,
    actor: &Actor,
    person: &Person,
    proof: Proof,
) -> Result<Option<Status>> {
    // For these two the source has just been asked.
    if !matches!(proof, Proof::Password | Proof::FrontEnd)
        && let Some(objection) = by_source::veto(node, actor, person).await?
    {
        return Ok(Some(objection));
    }
    hook::veto(node, actor, person, proof).await
}
