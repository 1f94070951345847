//! Answers that are kept: for the cache time and, while Portico is down, for a bounded time more.

use std::hash::Hash;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use quick_cache::sync::Cache;

use crate::{Config, Error};

const CAPACITY: usize = 20_000;
/// After a failure, kept answers are served for this long without waiting on another.
const PAUSE: Duration = Duration::from_secs(5);

pub struct Answers<Q, A> {
    /// Each with when it was asked for, which is before any change that it may have missed.
    kept: Cache<Q, (Instant, A)>,
    failed_at: Mutex<Option<Instant>>,
}

impl<Q: Clone + Eq + Hash, A: Clone> Answers<Q, A> {
    pub fn new() -> Self {
        Self { kept: Cache::new(CAPACITY), failed_at: Mutex::default() }
    }

    pub async fn get(
        &self,
        config: &Config,
        question: &Q,
        ask: impl Future<Output = Result<A, Error>>,
    ) -> Result<A, Error> {
        let now = (config.clock)();
        let within = |limit: Duration| {
            let (asked, answer) = self.kept.get(question)?;
            ((config.clock)().duration_since(asked) < limit).then_some(answer)
        };
        let failed_at = || self.failed_at.lock().unwrap_or_else(PoisonError::into_inner);
        let longest = config.cache_for.saturating_add(config.serve_while_down);
        let paused = failed_at().is_some_and(|time| now.duration_since(time) < PAUSE);
        if let Some(answer) = within(if paused { longest } else { config.cache_for }) {
            return Ok(answer);
        }
        let outcome = ask.await;
        *failed_at() = matches!(outcome, Err(Error::Down(_))).then(&*config.clock);
        match &outcome {
            Ok(answer) => self.kept.insert(question.clone(), (now, answer.clone())),
            Err(Error::Down(_)) => return within(longest).map_or(outcome, Ok),
            Err(_) => self.forget(question),
        }
        outcome
    }

    pub fn forget(&self, question: &Q) {
        self.kept.remove(question);
    }

    pub fn forget_all(&self) {
        self.kept.clear();
    }
}
