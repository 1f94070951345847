//! Signing in: the pipeline, sessions, the log of attempts, and rate limits.

mod attempt;
pub mod hook;
mod live;
pub mod log;
pub mod new_password;
pub mod own_sessions;
mod pipeline;
pub mod second_step;
pub mod sessions;
pub mod throttle;

pub use attempt::sign_in;
pub use live::Sessions;
pub use pipeline::Admitted;
pub use sessions::{Session, Stage};
