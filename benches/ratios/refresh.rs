//! Refreshes a second, beside the signatures a second that `openssl speed` makes on one core.

use std::process::Command;

use anyhow::{Context, Result, anyhow};
use serde_json::Value;

use crate::portal::{Portal, output};
use crate::{median, timed};

const CLIENTS: usize = 8;
const EACH: usize = 400;
const ROUNDS: usize = 5;
const CALLBACK: &str = "http://127.0.0.1/cb";

/// Returns the next refresh token.
fn exchange(
    agent: &ureq::Agent,
    portal: &Portal,
    app: &str,
    grant: &[(&str, &str)],
) -> Result<String> {
    let form = [grant, &[("client_id", app), ("client_secret", "a secret")]].concat();
    let answer: Value = serde_json::from_str(
        &agent.post(portal.url("/oidc/token")).send_form(form)?.body_mut().read_to_string()?,
    )?;
    answer["id_token"]
        .as_str()
        .and(answer["refresh_token"].as_str())
        .map(String::from)
        .context("a token is missing")
}

fn rate(portal: &Portal, app: &str) -> Result<f64> {
    let (browser, mut chains) = (portal.signed_in("admin")?, Vec::new());
    for _ in 0..CLIENTS {
        let agent: ureq::Agent =
            ureq::Agent::config_builder().max_redirects(0).proxy(None).build().into();
        let route = format!(
            "/oidc/authorize?client_id={app}&response_type=code&scope=openid+profile+email&redirect_uri={CALLBACK}"
        );
        let sent = agent.get(portal.url(&route)).header("cookie", browser.cookies("")).call()?;
        let back =
            url::Url::parse(sent.headers().get("location").context("no redirect")?.to_str()?)?;
        let (_, code) = back.query_pairs().find(|(name, _)| name == "code").context("no code")?;
        let token = exchange(
            &agent,
            portal,
            app,
            &[("grant_type", "authorization_code"), ("code", &code), ("redirect_uri", CALLBACK)],
        )?;
        chains.push((agent, token));
    }
    let refresh = |(agent, token): &mut (ureq::Agent, String)| {
        (0..EACH).try_for_each(|_| {
            exchange(
                agent,
                portal,
                app,
                &[("grant_type", "refresh_token"), ("refresh_token", token)],
            )
            .map(|next| *token = next)
        })
    };
    let mut round = || {
        std::thread::scope(|scope| {
            let threads: Vec<_> =
                chains.iter_mut().map(|chain| scope.spawn(|| refresh(chain))).collect();
            threads
                .into_iter()
                .try_for_each(|thread| thread.join().map_err(|_| anyhow!("a client stopped"))?)
        })
    };
    let rates = (0..ROUNDS).map(|_| Ok((CLIENTS * EACH) as f64 / timed(&mut round)?.1));
    rates.collect::<Result<_>>().map(median)
}

pub fn run() -> Result<()> {
    let app = |algorithm: &str| {
        format!(
            "[[app]]\nslug = '{}'\nurl = 'https://app.example.org'\naccess = 'everyone'\n\
             oidc = {{ client_secret = 'a secret', redirect_uris = ['{CALLBACK}'], algorithm = '{algorithm}' }}\n",
            algorithm.to_lowercase()
        )
    };
    let portal = Portal::new(&(app("RS256") + &app("ES256")))?;
    let _server = portal.serve()?;
    let (rsa, curve) = (rate(&portal, "rs256")?, rate(&portal, "es256")?);
    let report =
        output(Command::new("openssl").args(["speed", "-mr", "-seconds", "3", "rsa2048"]))?;
    let line =
        report.lines().find(|line| line.starts_with("+F2:")).context("openssl gave no rate")?;
    let signatures: f64 = line.split(':').nth(3).unwrap_or_default().parse()?;
    for (name, figure) in [
        ("Refreshes, RS256", rsa),
        ("Refreshes, ES256", curve),
        ("openssl, RSA-2048 signatures", signatures),
    ] {
        println!("{name:<36}{figure:>8.0} a second");
    }
    println!("RS256 refreshes to bare signatures: {:.2}", rsa / signatures);
    Ok(())
}
