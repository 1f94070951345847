//! Tests that use Portico as people do, over HTTP and from the command line.
//!
//! Each has its own database, clock and inbox. They run on SQLite, or on PostgreSQL when
//! `PORTICO_TEST_POSTGRES` names a server.

#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod account;
mod admin_apps;
mod admin_people;
mod api;
mod api_sign_in;
mod api_tokens;
mod apply;
mod approvals;
mod calendars;
mod client;
mod command;
mod credentials;
mod events;
mod factors;
mod forward_auth;
mod hook;
mod last_administrator;
mod launcher;
mod locales;
mod mail;
mod old_hashes;
mod pages;
mod password_rules;
mod portals;
mod recovery;
mod registration;
mod routes;
mod sessions;
mod sign_in;
mod smtp;
mod support;
mod time_rules;
mod units;
mod upgrade;
