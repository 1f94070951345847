//! `portico users import`, against the `sqlite3` shell loading the same file into one bare table.

use std::ops::Range;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::portal::{Portal, output};
use crate::{median, timed};

const PEOPLE: usize = 100_000;
const SYLLABLES: [&str; 20] = [
    "ka", "lo", "mi", "ren", "sa", "tu", "vé", "an", "bel", "cor", "da", "el", "fi", "gu", "har",
    "is", "jo", "nu", "or", "pe",
];

fn name(seed: usize, length: u32) -> String {
    (0..length).map(|at| SYLLABLES[seed / 20_usize.pow(at) % 20]).collect()
}

/// Invented people, in no order. `more` gives each row's further cells.
pub fn people(numbers: Range<usize>, columns: &str, more: impl Fn(usize) -> String) -> String {
    let row = |n: usize| {
        let mixed = n * 7_919 % 1_000_003;
        let (given, family) = (name(mixed, 2), name(mixed / 7, 4));
        format!("u{mixed:07},u{mixed:07}@example.org,{given},{family}{}\n", more(n))
    };
    format!(
        "login_id,email,given_name,family_name{columns}\n{}",
        numbers.map(row).collect::<String>()
    )
}

pub fn run() -> Result<()> {
    let (file, mut ours, mut shell) =
        (people(0..PEOPLE, "", |_| String::new()), Vec::new(), Vec::new());
    for _ in 0..5 {
        let portal = Portal::new("")?;
        let path = portal.write("people.csv", &file)?;
        let (said, seconds) =
            timed(|| output(portal.command().args(["users", "import"]).arg(&path)))?;
        ensure!(said.starts_with(&format!("{PEOPLE} added")), "{said}");
        ours.push(seconds);
        let mut sqlite = Command::new("sqlite3");
        sqlite
            .arg(path.with_extension("db"))
            .arg(format!(".import --csv {} people", path.display()));
        shell.push(timed(|| output(&mut sqlite))?.1);
    }
    let (ours, shell) = (median(ours), median(shell));
    println!(
        "Portico {ours:.2} s, the sqlite3 shell {shell:.3} s: {:.1} (aim: under 30)",
        ours / shell
    );
    Ok(())
}
