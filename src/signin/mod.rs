//! Signing in: the pipeline, sessions, the log of attempts, and rate limits.

mod attempt;
pub mod log;
pub mod new_password;
pub mod sessions;
pub mod throttle;

pub use attempt::{Admitted, sign_in};
pub use sessions::{Session, Sessions};
