//! `cargo bench --bench ratios [-- NAME…]`: each figure beside its yardstick, from one run.
//!
//! Everything stays on loopback. `docs/performance.md` has the method.

#[cfg(feature = "cedar-policy")]
mod cedar;
mod check;
mod decisions;
mod import;
mod launcher;
mod lists;
mod load;
mod portal;
mod refresh;
mod scale;
mod sign_ins;
mod writes;

use anyhow::{Context, Result, ensure};

use portal::Database;

type Benchmark = fn(Database) -> Result<()>;

/// Each with whether it is run on PostgreSQL too.
const BENCHMARKS: &[(&str, bool, Benchmark)] = &[
    ("check", true, check::run),
    ("launcher", true, launcher::run),
    ("sign-ins", true, sign_ins::run),
    ("writes", true, writes::run),
    ("scale", true, scale::run),
    ("import", false, |_| import::run()),
    ("lists", false, |_| lists::run()),
    ("refresh", false, |_| refresh::run()),
    ("decisions", false, |_| decisions::run()),
];

fn main() -> Result<()> {
    let named: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let known: Vec<_> = BENCHMARKS.iter().map(|(name, ..)| *name).collect();
    ensure!(named.iter().all(|name| known.contains(&name.as_str())), "choose from {known:?}");
    let server = std::env::var("PORTICO_TEST_POSTGRES").ok();
    for (name, on_both, run) in BENCHMARKS {
        if named.is_empty() || named.iter().any(|each| each == name) {
            println!("== {name}");
            run(None)?;
            match (&server, on_both) {
                (Some(url), true) => {
                    println!("== {name}, on PostgreSQL");
                    run(Some(url))?;
                }
                (None, true) => {
                    println!("PostgreSQL was not measured, as PORTICO_TEST_POSTGRES is not set")
                }
                _ => {}
            }
        }
    }
    Ok(())
}

/// Runs `work` on so many threads, each with its number, and gathers what they give.
fn together<T: Send>(threads: usize, work: impl Fn(usize) -> Result<T> + Sync) -> Result<Vec<T>> {
    std::thread::scope(|scope| {
        let work = &work;
        let running: Vec<_> =
            (0..threads).map(|number| scope.spawn(move || work(number))).collect();
        running.into_iter().map(|thread| thread.join().ok().context("a thread panicked")?).collect()
    })
}

fn median(mut figures: Vec<f64>) -> f64 {
    figures.sort_by(f64::total_cmp);
    figures[figures.len() / 2]
}

/// What `work` gave, and the seconds that it took.
fn timed<T>(work: impl FnOnce() -> Result<T>) -> Result<(T, f64)> {
    let began = std::time::Instant::now();
    work().map(|value| (value, began.elapsed().as_secs_f64()))
}
