//! One of the servers in `tests/servers`. Each takes a folder, and prints its port once it listens.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

pub struct PythonServer {
    child: Child,
    pub port: u16,
    pub folder: tempfile::TempDir,
}

impl PythonServer {
    pub fn start(script: &str, arguments: &[&str]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let child = Command::new("python3")
            .arg(format!("{}/tests/servers/{script}", env!("CARGO_MANIFEST_DIR")))
            .arg(folder.path())
            .args(arguments)
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (mut server, mut line) = (Self { child, port: 0, folder }, String::new());
        BufReader::new(server.child.stdout.take().unwrap()).read_line(&mut line).unwrap();
        server.port =
            line.trim().parse().expect("it did not start; see tests/servers/requirements.txt");
        server
    }

    pub fn path(&self, name: &str) -> String {
        self.folder.path().join(name).to_str().unwrap().to_owned()
    }

    /// A file that the server has left in its folder.
    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }
}

impl Drop for PythonServer {
    fn drop(&mut self) {
        self.child.kill().unwrap();
        self.child.wait().unwrap();
    }
}
