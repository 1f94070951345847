//! `cargo bench --bench ratios [-- NAME…]`: each figure beside its yardstick, from one run.
//!
//! Everything stays on loopback. `docs/limits.md` has the method.

#[cfg(feature = "cedar-policy")]
mod cedar;
mod check;
mod decisions;
mod import;
mod lists;
mod load;
mod portal;
mod refresh;

use anyhow::{Result, ensure};

type Benchmark = fn() -> Result<()>;

const BENCHMARKS: &[(&str, Benchmark)] = &[
    ("check", check::run),
    ("import", import::run),
    ("lists", lists::run),
    ("refresh", refresh::run),
    ("decisions", decisions::run),
];

fn main() -> Result<()> {
    let named: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let known: Vec<_> = BENCHMARKS.iter().map(|(name, _)| *name).collect();
    ensure!(named.iter().all(|name| known.contains(&name.as_str())), "choose from {known:?}");
    for (name, run) in BENCHMARKS {
        if named.is_empty() || named.iter().any(|each| each == name) {
            println!("== {name}");
            run()?;
        }
    }
    Ok(())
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
