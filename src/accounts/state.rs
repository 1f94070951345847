//! The account's state machine. It is pure: the account, its policy, a proof and the time go in.
//!
//! No state is stored. It is worked out from facts and the clock, so time ends things at once.

use diesel::prelude::*;

use super::Policy;
use crate::clock::{self, MINUTE, Time};
use crate::db::schema::people;
use crate::db::words;

words! {
    /// What an administrator has imposed.
    #[derive(Default)]
    Hold {
        #[default]
        None = "none",
        Suspended = "suspended",
        Disabled = "disabled",
    }
}

words! {
    /// How an attempt to sign in ended.
    Status {
        Login = "LOGIN",
        BadUser = "BADUSER",
        Ambiguous = "AMBIGUOUS",
        BadPassword = "BADPWD",
        BreakIn = "BREAKIN",
        Disabled = "ACCDISABLE",
        Pending = "PENDING",
        PasswordExpired = "PWDEXPIRED",
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    Pending,
    Enabled,
    Expired,
    Suspended(Suspension),
    Disabled,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Suspension {
    Administrator,
    Failures,
    /// A temporary password was not changed in time.
    Lapsed,
}

impl State {
    /// For administrators and the event log.
    pub fn describe(self) -> &'static str {
        match self {
            Self::Pending => "Pending",
            Self::Enabled => "Enabled",
            Self::Expired => "Expired",
            Self::Suspended(Suspension::Administrator) => "Suspended",
            Self::Suspended(Suspension::Failures) => "Suspended by failures",
            Self::Suspended(Suspension::Lapsed) => "Suspended, password lapsed",
            Self::Disabled => "Disabled",
        }
    }
}

/// What someone showed, to get in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proof {
    Wrong,
    Password,
    /// The temporary password or link of an invitation or a reset.
    Temporary,
    /// The temporary password or link that "forgot password" sent.
    Recovery,
}

#[derive(Clone, Default, Queryable, Selectable, AsChangeset)]
#[diesel(table_name = people, treat_none_as_null = true)]
pub struct Account {
    pub(crate) password_hash: Option<String>,
    pub password_changed_at: Option<Time>,
    /// The end of the grace period, while the only password is a temporary one.
    pub temporary_until: Option<Time>,
    /// Whether the person has ever had a password of their own.
    pub activated: bool,
    /// Registered, and the address is not yet shown to be theirs.
    pub unconfirmed: bool,
    pub awaiting_approval: bool,
    #[diesel(deserialize_as = String, serialize_as = String)]
    pub hold: Hold,
    pub hold_reason: String,
    pub failures: i64,
    pub locked_at: Option<Time>,
    pub last_sign_in_at: Option<Time>,
}

impl Account {
    pub fn state(&self, policy: &Policy, now: Time) -> State {
        match self.standing(now) {
            State::Pending | State::Enabled | State::Expired if self.is_locked(policy, now) => {
                State::Suspended(Suspension::Failures)
            }
            standing => standing,
        }
    }

    /// The state, leaving failures aside. They block new password sign-ins and nothing else,
    /// or a stranger could cut anyone off.
    pub fn standing(&self, now: Time) -> State {
        match self.hold {
            Hold::Disabled => State::Disabled,
            Hold::Suspended => State::Suspended(Suspension::Administrator),
            Hold::None if self.has_lapsed(now) => State::Suspended(Suspension::Lapsed),
            Hold::None if self.unconfirmed || self.awaiting_approval => State::Pending,
            Hold::None if self.password_hash.is_none() => State::Expired,
            Hold::None => State::Enabled,
        }
    }

    /// Whether its sessions and grants hold.
    pub fn is_usable(&self, now: Time) -> bool {
        self.standing(now) == State::Enabled
    }

    /// Whether it is usable, or will be once the person chooses a password.
    pub fn is_in_good_standing(&self, now: Time) -> bool {
        matches!(self.standing(now), State::Enabled | State::Expired)
    }

    /// Whether an administrator has suspended or disabled it.
    pub fn is_held(&self) -> bool {
        self.hold != Hold::None
    }

    pub fn has_lapsed(&self, now: Time) -> bool {
        self.temporary_until.is_some_and(|end| now >= end)
    }

    pub fn unlocks_at(&self, policy: &Policy) -> Option<Time> {
        self.locked_at.map(|start| clock::after(start, policy.unlock_minutes, MINUTE))
    }

    fn is_locked(&self, policy: &Policy, now: Time) -> bool {
        self.unlocks_at(policy).is_some_and(|end| now < end)
    }

    /// Whether "forgot password" can lead this account to a new password.
    pub fn may_recover(&self, policy: &Policy, now: Time) -> bool {
        let first_invitation = !self.activated && !self.unconfirmed;
        !self.is_held()
            && (policy.self_unlock || !self.is_locked(policy, now))
            && (!self.has_lapsed(now) || (policy.self_unlock && first_invitation))
    }

    /// Decides a sign-in, and counts it. Every way in goes through here.
    pub fn attempt(&mut self, policy: &Policy, proof: Proof, now: Time) -> Status {
        if self.locked_at.is_some() && !self.is_locked(policy, now) {
            self.clear_failures();
        }
        let recovering = proof == Proof::Recovery && self.may_recover(policy, now);
        if proof == Proof::Wrong {
            self.failures += 1;
            if policy.max_failures > 0 && self.failures > i64::from(policy.max_failures) {
                self.locked_at.get_or_insert(now);
            }
        }
        // A lock is reported alike for right and wrong passwords, or guessing could go on.
        if self.locked_at.is_some() && !recovering {
            return Status::BreakIn;
        }
        match (proof, self.standing(now)) {
            (Proof::Wrong, _) => Status::BadPassword,
            (_, State::Disabled | State::Suspended(Suspension::Administrator)) => Status::Disabled,
            (_, State::Suspended(_)) if !recovering => Status::PasswordExpired,
            (Proof::Password, State::Pending) => Status::Pending,
            _ => {
                // Only a completed recovery lifts a lock.
                if self.locked_at.is_none() {
                    self.failures = 0;
                }
                self.last_sign_in_at = Some(now);
                Status::Login
            }
        }
    }

    pub fn clear_failures(&mut self) {
        self.failures = 0;
        self.locked_at = None;
    }

    pub fn set_password(&mut self, hash: String, now: Time) {
        self.password_hash = Some(hash);
        self.password_changed_at = Some(now);
        self.temporary_until = None;
        self.activated = true;
    }

    /// Drops the password. A temporary one stands in for it until `end`.
    pub fn start_grace(&mut self, end: Time) {
        self.password_hash = None;
        self.temporary_until = Some(end);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn enabled() -> Account {
        let mut account = Account::default();
        account.set_password("hash".into(), 0);
        account
    }

    fn locked(policy: &Policy) -> Account {
        let mut account = enabled();
        for _ in 0..5 {
            assert_eq!(account.attempt(policy, Proof::Wrong, 0), Status::BadPassword);
        }
        assert_eq!(account.attempt(policy, Proof::Wrong, 0), Status::BreakIn);
        account
    }

    #[test]
    fn a_lock_ends_on_time_and_further_guesses_do_not_extend_it() {
        let policy = Policy::default();
        let mut account = locked(&policy);
        assert!(account.is_usable(0));
        assert_eq!(account.attempt(&policy, Proof::Wrong, 14 * MINUTE), Status::BreakIn);
        assert_eq!(account.attempt(&policy, Proof::Password, 15 * MINUTE - 1), Status::BreakIn);
        assert_eq!(account.attempt(&policy, Proof::Password, 15 * MINUTE), Status::Login);
        assert_eq!(account.failures, 0);
    }

    #[test]
    fn zero_turns_the_lock_or_its_timer_off() {
        let no_timer = Policy { unlock_minutes: 0, ..Policy::default() };
        assert_eq!(locked(&no_timer).attempt(&no_timer, Proof::Password, 1 << 40), Status::BreakIn);
        let no_lock = Policy { max_failures: 0, ..Policy::default() };
        let mut account = enabled();
        assert!((0..50).all(|_| account.attempt(&no_lock, Proof::Wrong, 0) == Status::BadPassword));
    }

    #[test]
    fn each_kind_of_account_gives_each_proof_its_status() {
        use Status::{BreakIn, Disabled, Login, PasswordExpired, Pending};
        let policy = Policy::default();
        let lapsed = Account { temporary_until: Some(0), ..Account::default() };
        let cases = [
            (enabled(), [Login, Login, Login], Login),
            (locked(&policy), [BreakIn, BreakIn, Login], BreakIn),
            (Account { hold: Hold::Disabled, ..enabled() }, [Disabled; 3], Disabled),
            (Account { hold: Hold::Suspended, ..enabled() }, [Disabled; 3], Disabled),
            (Account { hold: Hold::Disabled, ..locked(&policy) }, [BreakIn; 3], BreakIn),
            (Account { awaiting_approval: true, ..enabled() }, [Pending, Login, Login], Login),
            (lapsed.clone(), [PasswordExpired, PasswordExpired, Login], PasswordExpired),
            (Account { activated: true, ..lapsed.clone() }, [PasswordExpired; 3], PasswordExpired),
            (Account { unconfirmed: true, ..lapsed }, [PasswordExpired; 3], PasswordExpired),
        ];
        let strict = Policy { self_unlock: false, ..Policy::default() };
        for (index, (account, expected, strict_recovery)) in cases.into_iter().enumerate() {
            let got = [Proof::Password, Proof::Temporary, Proof::Recovery]
                .map(|proof| account.clone().attempt(&policy, proof, 1));
            assert_eq!(got, expected, "case {index}");
            assert_eq!(
                account.clone().attempt(&strict, Proof::Recovery, 1),
                strict_recovery,
                "case {index}"
            );
        }
    }
}
