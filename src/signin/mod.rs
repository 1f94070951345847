//! Signing in: the pipeline, sessions, the log of attempts, and rate limits.

pub mod app_tokens;
mod attempt;
pub mod by_front_end;
pub mod by_provider;
mod by_source;
pub mod for_app;
pub mod handover;
pub mod hook;
mod last_use;
mod live;
pub mod log;
pub mod new_password;
mod outside;
pub mod own_sessions;
pub mod passes;
mod pipeline;
pub mod second_step;
pub mod sessions;
pub mod throttle;

pub use attempt::sign_in;
pub use last_use::LastUse;
pub use live::Sessions;
pub use pipeline::refusal;
pub use sessions::{Session, Stage};
