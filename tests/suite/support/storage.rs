//! A data folder and a database that one test has to itself.

use std::collections::HashMap;
use std::path::PathBuf;

use diesel::connection::SimpleConnection;
use diesel::{Connection, PgConnection};

pub struct Storage {
    folder: tempfile::TempDir,
    /// The server's URL and the database's name.
    postgres: Option<(String, String)>,
}

fn on_server(url: &str, sql: &str) {
    let mut conn = PgConnection::establish(url).expect("PORTICO_TEST_POSTGRES names no server");
    conn.batch_execute(sql).unwrap();
}

impl Storage {
    pub fn new() -> Self {
        let postgres = std::env::var("PORTICO_TEST_POSTGRES").ok().map(|server| {
            let name = format!("portico_{}", uuid::Uuid::new_v4().simple());
            on_server(&server, &format!("CREATE DATABASE {name}"));
            (server, name)
        });
        Self { folder: tempfile::tempdir().unwrap(), postgres }
    }

    /// Whichever database the suite is running on.
    pub fn sqlite() -> Self {
        Self { folder: tempfile::tempdir().unwrap(), postgres: None }
    }

    pub fn is_sqlite(&self) -> bool {
        self.postgres.is_none()
    }

    pub fn data(&self) -> PathBuf {
        self.folder.path().join("data")
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.folder.path().join(name);
        std::fs::write(&path, content).unwrap();
        path
    }

    pub fn environment(&self, more: &[(&str, &str)]) -> HashMap<String, String> {
        let database = self.postgres.iter().map(|(server, name)| {
            let mut url = url::Url::parse(server).unwrap();
            url.set_path(name);
            ("PORTICO_DATABASE_URL".to_owned(), url.to_string())
        });
        database
            .chain(more.iter().map(|(name, value)| (name.to_string(), value.to_string())))
            .collect()
    }
}

impl Drop for Storage {
    fn drop(&mut self) {
        if let Some((server, name)) = &self.postgres {
            on_server(server, &format!("DROP DATABASE {name} WITH (FORCE)"));
        }
    }
}
