//! A warm `/auth/check`: against a handler that does nothing and, behind nginx, LemonLDAP::NG.

use std::collections::BTreeMap;
use std::net::TcpListener;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use actix_web::{App, HttpResponse, HttpServer, web};
use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use crate::load::{Load, compare};
use crate::portal::{Database, PASSWORD, Portal, Running, free_port, output, select};

pub fn run(database: Database) -> Result<()> {
    let (front, bare_front, bare) = (free_port()?, free_port()?, bare_handler()?);
    let host = format!("localhost:{front}");
    let portal = Portal::on(
        database,
        &format!(
            "[[group]]\nslug = 'nurses'\nroles = ['cases:editor']\n\
         [[user]]\nlogin_id = 'ana'\nemail = 'ana@example.org'\ngiven_name = 'Ana'\n\
         password = '{PASSWORD}'\ngroups = ['nurses']\n\
         [[app]]\nslug = 'cases'\nurl = 'http://{host}'\nforward_auth = true\nsend_groups = ['nurses']\n\
         role = [{{ slug = 'reader' }}, {{ slug = 'editor', includes = ['reader'] }}]\n\
         paths = [{{ path = '/public', public = true }}, {{ path = '/check', roles = ['editor'] }}]"
        ),
    )?;
    let _server = portal.serve()?;
    let page = portal.signed_in("admin")?.get(&portal.url("/admin/apps/cases/proxy"))?;
    let pasted = select(&page, "pre#nginx", None)?;
    let _nginx = nginx(&pasted, front, front)?;
    let to_bare = pasted.replace(&format!(":{};", portal.port), &format!(":{bare};"));
    let _bare_nginx = nginx(&to_bare, front, bare_front)?;
    let mut ana = portal.signed_in("ana")?;
    ana.get(&format!("http://{host}/check/ok.txt"))?;
    let cookie = format!("Cookie: {}", ana.cookies("portico_pass"));

    let forwarded =
        [("Proto", "http"), ("Host", &host), ("Uri", "/check/ok.txt"), ("Method", "GET")];
    let forwarded = forwarded.map(|(name, value)| format!("X-Forwarded-{name}: {value}"));
    let load = |name, port, path, extra: &[String]| Load {
        name,
        url: format!("http://127.0.0.1:{port}{path}"),
        headers: [extra, std::slice::from_ref(&cookie)].concat(),
    };
    let peer = Peer::if_named()?;
    let mut loads = vec![
        load("Portico", portal.port, "/auth/check", &forwarded),
        load("A bare actix handler", bare, "/auth/check", &forwarded),
        load("Portico behind nginx", front, "/check/ok.txt", &[]),
        load("The bare handler behind nginx", bare_front, "/check/ok.txt", &[]),
    ];
    loads.extend(peer.as_ref().map(|peer| peer.load("CHECK")).transpose()?);
    let rates = compare(&loads)?;
    println!("Portico / bare handler: {:.2} (aim: 0.7 or more)", rates[0] / rates[1]);
    println!("Behind nginx, Portico / bare handler: {:.2}", rates[2] / rates[3]);
    match rates.get(4) {
        Some(peer) => println!(
            "Behind nginx, Portico / LemonLDAP::NG: {:.1} (aim: 6 or more)",
            rates[2] / peer
        ),
        None => println!("LemonLDAP::NG was not measured, as LEMONLDAP is not set"),
    }
    Ok(())
}

pub fn bare_handler() -> Result<u16> {
    let listener = TcpListener::bind("127.0.0.1:0")?;
    let port = listener.local_addr()?.port();
    let app = || App::new().route("/auth/check", web::to(HttpResponse::Ok));
    let serve = async move || HttpServer::new(app).disable_signals().listen(listener)?.run().await;
    std::thread::spawn(|| actix_web::rt::System::new().block_on(serve()));
    Ok(port)
}

/// A folder that a server's own user can enter.
fn open_folder() -> Result<TempDir> {
    Ok(tempfile::Builder::new().permissions(PermissionsExt::from_mode(0o755)).tempdir()?)
}

/// The configuration from the application's page, on loopback, with a small file as the application.
fn nginx(pasted: &str, pasted_port: u16, port: u16) -> Result<(Running, TempDir)> {
    let folder = open_folder()?;
    let upstream =
        pasted.lines().find(|line| line.contains("proxy_pass")).context("no proxy_pass")?;
    let site = pasted.replace(upstream, "root .;");
    let site = site.replace(&format!("listen {pasted_port}"), &format!("listen 127.0.0.1:{port}"));
    let temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"];
    let temporary = temporary.map(|kind| format!("{kind}_temp_path {kind};")).concat();
    let main = format!(
        "daemon off; worker_processes 2; pid nginx.pid; events {{}}\n\
         http {{ access_log off; keepalive_requests 1000000; open_file_cache max=16; {temporary}\n{site} }}"
    );
    std::fs::create_dir(folder.path().join("check"))?;
    std::fs::write(folder.path().join("check/ok.txt"), "ok\n")?;
    std::fs::write(folder.path().join("nginx.conf"), main)?;
    let mut command = Command::new("nginx");
    command.arg("-p").arg(folder.path()).args(["-e", "stderr", "-c", "nginx.conf"]);
    Ok((Running::start(&mut command, port)?, folder))
}

/// LemonLDAP::NG, as a script starts it.
pub struct Peer {
    script: String,
    folder: TempDir,
    printed: BTreeMap<String, String>,
}

impl Peer {
    pub fn if_named() -> Result<Option<Self>> {
        std::env::var("LEMONLDAP").ok().map(Self::start).transpose()
    }

    fn start(script: String) -> Result<Self> {
        let mut peer = Self { script, folder: open_folder()?, printed: BTreeMap::new() };
        let printed = peer.script("start")?;
        let pairs = printed.lines().filter_map(|line| line.split_once('='));
        peer.printed =
            pairs.map(|(name, value)| (name.into(), value.trim_matches('\'').into())).collect();
        Ok(peer)
    }

    fn script(&self, action: &str) -> Result<String> {
        output(Command::new("bash").args([&self.script, action]).arg(self.folder.path()))
    }

    /// Of its `CHECK` or its `MENU`.
    pub fn load(&self, part: &str) -> Result<Load> {
        let (url, host) = (format!("{part}_URL"), format!("{part}_HOST"));
        let value =
            |name: &str| self.printed.get(name).with_context(|| format!("no {name} was printed"));
        ensure!(value(&url)?.starts_with("http://127.0.0.1:"), "it is not on loopback");
        Ok(Load {
            name: "LemonLDAP::NG behind nginx",
            url: value(&url)?.clone(),
            headers: vec![
                format!("Host: {}", value(&host)?),
                format!("Cookie: {}", value("COOKIE")?),
                "Accept: text/html".into(),
            ],
        })
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        if let Err(error) = self.script("stop") {
            eprintln!("{error:#}");
        }
    }
}
