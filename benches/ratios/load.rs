//! Requests a second, by `wrk`.

use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::portal::output;

const ROUNDS: usize = 5;

pub struct Load {
    pub name: &'static str,
    pub url: String,
    pub headers: Vec<String>,
}

impl Load {
    fn rate(&self, seconds: u32) -> Result<f64> {
        self.rate_with(seconds, &[])
    }

    pub fn rate_with(&self, seconds: u32, options: &[&str]) -> Result<f64> {
        let mut wrk = Command::new("wrk");
        wrk.args(["-t1", "-c32", "--timeout=20s", &format!("-d{seconds}s"), &self.url])
            .args(options);
        let report = output(wrk.args(self.headers.iter().flat_map(|header| ["-H", header])))?;
        ensure!(
            !report.contains("Non-2xx") && !report.contains("errors"),
            "{}: {report}",
            self.name
        );
        let rate = report.lines().find_map(|line| line.strip_prefix("Requests/sec:"));
        Ok(rate.context("wrk gave no rate")?.trim().parse()?)
    }

    /// `wrk` counts a redirect to the sign-in page as a success.
    fn confirm(&self) -> Result<()> {
        let agent: ureq::Agent =
            ureq::Agent::config_builder().max_redirects(0).proxy(None).build().into();
        let headers = self.headers.iter().filter_map(|header| header.split_once(": "));
        let request = headers
            .fold(agent.get(&self.url), |request, (name, value)| request.header(name, value));
        ensure!(request.call()?.status() == 200, "{} is not let in", self.name);
        Ok(())
    }
}

/// The median rate of each. They take turns, so that a busy moment falls on all alike.
pub fn compare(loads: &[Load]) -> Result<Vec<f64>> {
    let mut rates = vec![Vec::new(); loads.len()];
    for load in loads {
        load.confirm()?;
        load.rate(1)?;
    }
    for _ in 0..ROUNDS {
        for (load, rates) in loads.iter().zip(&mut rates) {
            rates.push(load.rate(3)?);
        }
    }
    let medians: Vec<_> = rates.into_iter().map(crate::median).collect();
    for (load, rate) in loads.iter().zip(&medians) {
        load.confirm()?;
        println!("{:<36}{rate:>8.0} a second", load.name);
    }
    Ok(medians)
}
