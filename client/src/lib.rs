//! Portico for applications: typed calls to the Directory API and, for actix-web, the [`Person`]
//! extractor and the [`RequireRole`] guard. `starter/` is a whole application to copy.
//!
//! ```no_run
//! # async fn example() -> Result<(), portico_client::Error> {
//! use portico_client::{Client, Config};
//!
//! let portico = Client::new(Config::new("https://portal.example.org", "lab-reports", "TOKEN"))?;
//! if portico.is_authorized("ana", "viewer").await? {
//!     println!("Hello, {}", portico.user("ana").await?.name);
//! }
//! # Ok(())
//! # }
//! ```

mod administration;
mod answers;
mod calls;
mod client;
mod decisions;
mod error;
mod guard;
mod person;
mod types;

pub use administration::{App, Edit, Group, Invited};
pub use client::{Client, Config};
pub use decisions::{Decision, Details, Obligation, Resource};
pub use error::{Error, FieldError, Problem};
pub use guard::RequireRole;
pub use person::Person;
pub use types::{Change, Changes, Ids, Page, Profile, Role, SignIn, User};
