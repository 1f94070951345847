//! What happens to requests while they wait: new approvers, reminders, escalation and lapse.

use super::authority;
use super::plan::Plan;
use super::requests::{self, Case};
use super::routing::{self, Router};
use super::timeline::{self, Kind};
use crate::audit::{Actor, Tx};
use crate::error::{Error, Found, Result};
use crate::language::Text;
use crate::node::Node;

/// Mails whoever is due a link: someone who has become able to decide, or is to be reminded.
pub fn run(node: &Node) -> Result<()> {
    let mut after = 0;
    loop {
        let (last, due) = node.read_blocking(&Actor::PORTICO, |tx| due_after(tx, after))?;
        for (portal_id, id) in due {
            node.write_blocking(&Actor { portal_id, ..Actor::PORTICO }, |tx| {
                Case::get(tx, id)
                    .found()?
                    .filter(Case::is_pending)
                    .map_or(Ok(()), |case| pursue(tx, case))
            })?;
        }
        let Some(last) = last else { return Ok(()) };
        after = last;
    }
}

/// The ID of a portal, and of a request in it.
type Due = (i64, i64);

/// The last of the next batch, and those in it that need something done.
fn due_after(tx: &mut Tx, after: i64) -> Result<(Option<i64>, Vec<Due>)> {
    let batch = requests::pending_after(tx, None, after)?;
    let (last, mut router, mut due) =
        (batch.last().map(|last| last.id), Router::default(), Vec::new());
    for request in batch {
        let timed = request.plan.escalation_is_due(tx.now) || request.plan.reminder_is_due(tx.now);
        let case = Case::of(tx, request)?;
        if case.listing.app.enabled && (timed || !router.unlinked(tx, &case)?.is_empty()) {
            due.push((case.request.portal_id, case.request.id));
        }
    }
    Ok((last, due))
}

fn pursue(tx: &mut Tx, mut case: Case) -> Result<()> {
    let mut router = Router::default();
    if case.request.plan.reminder_is_due(tx.now) {
        case.request.plan.reminded_at = tx.now;
        let deciders = router.reachable(tx, &case)?;
        routing::send(tx, &case, &deciders, Kind::Reminded)?;
    }
    if case.request.plan.escalation_is_due(tx.now) {
        case.request.plan.escalated = true;
        timeline::note(tx, &case, Kind::Escalated, "", "")?;
        tx.record(case.event("request.escalated"))?;
    }
    case.save(tx)?;
    router.send_links(tx, &case)
}

/// Starts a request again under the workflow as it now stands. Approvals so far no longer count.
pub fn restart(tx: &mut Tx, id: i64) -> Result<()> {
    let mut case = Case::get(tx, id)?;
    authority::over_app(tx, &case.listing.app)?;
    if !case.is_pending() {
        return Err(Error::refused(Text::new("error-request-closed")));
    }
    case.request.plan = Plan::of(&case.listing.app.workflow, case.request.plan.parties, tx.now);
    case.request.lapses_at = case.request.plan.lapses_at();
    case.save(tx)?;
    let by = tx.actor.who.label().to_owned();
    timeline::note(tx, &case, Kind::Restarted, &by, "")?;
    tx.record(case.event("request.restarted"))?;
    let deciders = Router::default().reachable(tx, &case)?;
    routing::send(tx, &case, &deciders, Kind::Sent)
}

pub fn tidy(tx: &mut Tx) -> Result<()> {
    requests::close_lapsed(tx, None)
}
