//! Running the `portico` binary on a test's data.

use std::process::Command;

use super::Storage;

pub fn command(storage: &Storage, arguments: &[&str], environment: &[(&str, &str)]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_portico"));
    command
        .args(arguments)
        .arg("--data")
        .arg(storage.data())
        .env_clear()
        .envs(storage.environment(environment));
    command
}

pub fn succeeds(storage: &Storage, arguments: &[&str]) -> String {
    let output = command(storage, arguments, &[]).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

pub fn fails(storage: &Storage, arguments: &[&str], environment: &[(&str, &str)]) -> String {
    let output = command(storage, arguments, environment).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    String::from_utf8(output.stderr).unwrap()
}
