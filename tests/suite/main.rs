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
mod attributes;
mod bulk;
mod calendars;
mod client;
mod command;
mod credentials;
mod delegation;
mod design;
mod dynamic_groups;
mod erasure;
mod events;
mod factors;
mod follow_up;
mod forward_auth;
mod front_end;
mod hook;
mod import;
mod import_files;
mod isolation;
mod last_administrator;
mod launcher;
mod ldap_interface;
mod locales;
mod mail;
mod old_hashes;
mod openid_authorize;
mod openid_clients;
mod openid_logout;
mod openid_tokens;
mod overview;
mod pages;
mod password_rules;
mod policy_api;
mod policy_delegation;
mod policy_pages;
mod policy_rules;
mod portals;
mod providers;
mod recovery;
mod registration;
mod reviews;
mod routes;
mod scim_in;
mod scim_out;
mod separation;
mod sessions;
mod sign_in;
mod smtp;
mod source_samba;
mod source_sign_in;
mod source_sync;
mod support;
mod terms_of_use;
mod time_limits;
mod time_rules;
mod units;
mod upgrade;
mod workflows;
