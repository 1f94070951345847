//! Portals, their applications and roles, and the launcher.

pub mod applications;
pub mod approvers;
pub mod icons;
pub mod launcher;
pub mod listing;
pub mod portals;
pub mod profile_rules;
pub mod roles;

pub use applications::{Access, App};
pub use listing::{Catalogue, Listing};
pub use portals::Portal;
pub use roles::Role;
