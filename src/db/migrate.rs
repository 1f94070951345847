//! The embedded migrations. They run under the writer's lock, so nodes may start together.

use anyhow::anyhow;
use diesel::backend::Backend;
use diesel::migration::{self, MigrationSource};
use diesel_migrations::{EmbeddedMigrations, MigrationHarness, embed_migrations};

use super::{Conn, write_alone};
use crate::error::Result;

const SQLITE: EmbeddedMigrations = embed_migrations!("migrations/sqlite");
const POSTGRES: EmbeddedMigrations = embed_migrations!("migrations/postgres");

pub fn run(conn: &mut Conn) -> Result<()> {
    write_alone(conn, |conn| {
        match conn {
            Conn::Sqlite(conn) => bring_up_to_date(conn, SQLITE),
            Conn::Postgres(conn) => bring_up_to_date(conn, POSTGRES),
        }
        .map_err(|error| anyhow!(error).into())
    })
}

fn bring_up_to_date<B: Backend>(
    conn: &mut impl MigrationHarness<B>,
    embedded: EmbeddedMigrations,
) -> migration::Result<()> {
    let known = MigrationSource::<B>::migrations(&embedded)?;
    for version in conn.applied_migrations()? {
        if !known.iter().any(|migration| migration.name().version() == version) {
            return Err(format!(
                "it was written by a newer release of Portico (migration {version}); run that release"
            )
            .into());
        }
    }
    conn.run_pending_migrations(embedded).map(drop)
}
