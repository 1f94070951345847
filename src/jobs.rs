//! Background work. It follows the feed, sends mail and logouts, keeps other directories in step,
//! closes reviews and tidies.

use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, never, select};
use diesel::prelude::*;

use crate::Instance;
use crate::access::{endings, follow_up, grants, reviews, routing, usage};
use crate::accounts::{address, registration, temporary, warnings};
use crate::apps::{portals, tokens};
use crate::audit::{Actor, Tx};
use crate::clock::{MINUTE, Time};
use crate::db::schema::leases;
use crate::directory::import::uploads;
use crate::directory::source;
use crate::error::Result;
use crate::mail::{self, outbox};
use crate::signin::{app_tokens, handover, sessions, throttle};
use crate::{oidc, provisioning, rights};

const TIDY_EVERY: Time = 10 * MINUTE;

pub fn follow_feed(instance: &Instance) -> Result<()> {
    instance.node.read_blocking(&Actor::PORTICO, |tx| instance.node.feed.follow(tx))
}

pub fn deliver_mail(instance: &Instance) -> Result<()> {
    let node = &instance.node;
    mail::deliver(node, &instance.transport, |tx, portal_id| {
        Ok(portals::get(tx, portal_id)?.public_url(&node.settings)?)
    })
}

pub fn deliver_logouts(instance: &Instance) -> Result<()> {
    oidc::logout::deliver(&instance.node, &instance.denials)
}

pub fn sync_directories(instance: &Instance) -> Result<()> {
    source::sync::run_due(&instance.node)
}

pub fn provision(instance: &Instance) -> Result<()> {
    provisioning::push::run_due(&instance.node)
}

/// Stores what is too frequent to store as it happens.
pub fn write_behind(instance: &Instance) -> Result<()> {
    instance.sessions.write_behind()?;
    instance.app_tokens.write_behind()?;
    instance.api_token_uses.write_behind(&instance.node, tokens::store_use)?;
    instance.denials.write_behind(&instance.node)?;
    instance.checks.log.write_behind(&instance.node)?;
    instance.turned_away.write_behind(&instance.node)
}

/// Closes reviews that are due. Then it clears away what has expired and sends warnings, unless this
/// or another node has lately done so.
pub fn tidy(instance: &Instance) -> Result<()> {
    reviews::follow_up(&instance.node)?;
    let due =
        instance.node.write_blocking(&Actor::PORTICO, |tx| take_lease(tx, "tidy", TIDY_EVERY))?;
    if !due {
        return Ok(());
    }
    let chores = [
        sessions::tidy,
        app_tokens::tidy,
        handover::tidy,
        oidc::tokens::tidy,
        oidc::keys::tidy,
        rights::loans::tidy,
        rights::log::tidy,
        throttle::tidy,
        temporary::tidy,
        address::tidy,
        registration::tidy,
        grants::tidy,
        endings::warn,
        follow_up::tidy,
        routing::tidy,
        usage::tidy,
        uploads::tidy,
        outbox::tidy,
    ];
    chores
        .into_iter()
        .try_for_each(|chore| instance.node.write_blocking(&Actor::PORTICO, chore))?;
    oidc::logout::sweep(&instance.node, None)?;
    warnings::send_due(&instance.node)?;
    // An approver can drop out by the clock alone, which leaves no event to notice.
    follow_up::run(&instance.node)
}

fn take_lease(tx: &mut Tx, name: &str, length: Time) -> Result<bool> {
    let lease = leases::table.find(name);
    let end: Option<Time> = lease.select(leases::expires_at).first(tx.conn).optional()?;
    if end.is_some_and(|end| tx.now < end) {
        return Ok(false);
    }
    diesel::delete(lease).execute(tx.conn)?;
    diesel::insert_into(leases::table)
        .values((leases::name.eq(name), leases::expires_at.eq(tx.now + length)))
        .execute(tx.conn)?;
    Ok(true)
}

/// The running jobs. Each has a thread, so a slow mail server holds up nothing else.
pub struct Jobs {
    instance: Instance,
    running: Sender<()>,
    stopped: Receiver<()>,
    threads: Vec<JoinHandle<()>>,
}

impl Jobs {
    pub fn start(instance: &Instance) -> std::io::Result<Self> {
        let (running, stopped) = crossbeam_channel::bounded(0);
        let mut jobs = Self { instance: instance.clone(), running, stopped, threads: Vec::new() };
        jobs.repeat("feed", 250, never(), follow_feed)?;
        jobs.repeat("mail", 1000, instance.node.mail_bell.clone(), deliver_mail)?;
        jobs.repeat("write-behind", 15_000, never(), write_behind)?;
        jobs.repeat("tidy", 60_000, never(), tidy)?;
        jobs.repeat("sync", 1000, never(), sync_directories)?;
        jobs.repeat("provision", 1000, never(), provision)?;
        let mut followed = instance.node.feed.position();
        jobs.repeat("logout", 1000, never(), move |instance| {
            if followed < instance.node.feed.position() {
                followed = oidc::logout::follow(&instance.node, followed)?;
            }
            deliver_logouts(instance)
        })?;
        let (mut routed_at, mut rest_until) = (0, Instant::now());
        jobs.repeat("routing", 2000, never(), move |instance| {
            let (position, began) = (instance.node.feed.position(), Instant::now());
            if position != routed_at && began >= rest_until {
                follow_up::run(&instance.node)?;
                // However many requests wait, this takes a twentieth of one core at most.
                (routed_at, rest_until) = (position, began + began.elapsed() * 20);
            }
            Ok(())
        })?;
        Ok(jobs)
    }

    fn repeat(
        &mut self,
        name: &'static str,
        pause_ms: u64,
        bell: Receiver<()>,
        mut job: impl FnMut(&Instance) -> Result<()> + Send + 'static,
    ) -> std::io::Result<()> {
        let (instance, stopped) = (self.instance.clone(), self.stopped.clone());
        let run = move || loop {
            if let Err(error) = job(&instance) {
                tracing::error!(job = name, "{error}");
            }
            select! {
                recv(stopped) -> _ => return,
                recv(bell) -> _ => {}
                default(Duration::from_millis(pause_ms)) => {}
            }
        };
        self.threads.push(std::thread::Builder::new().name(name.into()).spawn(run)?);
        Ok(())
    }

    /// Lets each job finish its round, then stores what was only in memory.
    pub fn stop(self) -> Result<()> {
        drop(self.running);
        self.threads.into_iter().for_each(|thread| drop(thread.join()));
        write_behind(&self.instance)
    }
}
