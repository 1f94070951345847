//! Who holds which role, and how they come to: grants, requests and approvals.

pub mod admission;
pub mod approvals;
pub mod authority;
pub mod changes;
pub mod denials;
pub mod grants;
mod holdings;
pub mod offers;
pub mod records;
pub mod requests;
pub mod routing;

pub use holdings::Holdings;
