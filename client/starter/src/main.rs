//! An application that Portico signs people in to. `../README.md` says how to run it.

use std::time::Duration;

use actix_web::error::ErrorInternalServerError;
use actix_web::middleware::DefaultHeaders;
use actix_web::{App, HttpResponse, HttpServer, Result, web};
use anyhow::Context;
use askama::Template;
use portico_client::{Client, Config, Person, RequireRole};

#[derive(Template)]
#[template(path = "page.html")]
struct Page<'a> {
    portico: &'a Client,
    person: &'a Person,
    title: &'a str,
    text: &'a str,
}

fn show(page: Page) -> Result<web::Html> {
    page.render().map(web::Html::new).map_err(ErrorInternalServerError)
}

/// Taking a `Person` is what makes a page need a sign-in.
async fn home(portico: web::Data<Client>, person: Person) -> Result<web::Html> {
    let text = "Everyone who has access sees this page.";
    show(Page { portico: &portico, person: &person, title: "Home", text })
}

async fn manage(portico: web::Data<Client>, person: Person) -> Result<web::Html> {
    let text = "Only managers see this page.";
    show(Page { portico: &portico, person: &person, title: "Manage", text })
}

async fn sign_out(person: Person) -> HttpResponse {
    person.sign_out().await
}

#[actix_web::main]
async fn main() -> anyhow::Result<()> {
    let needed = |name: &str| std::env::var(name).with_context(|| format!("set {name}"));
    let or = |name: &str, usual: &str| std::env::var(name).unwrap_or_else(|_| usual.to_owned());
    let (listen, slug) = (or("LISTEN", "127.0.0.1:3000"), or("PORTAL_APP", "starter"));
    let mut config = Config::new(&needed("PORTAL_URL")?, &slug, &needed("PORTAL_TOKEN")?);
    config.own_url = Some(or("OWN_URL", "http://localhost:3000"));
    // People who are at work carry on for ten minutes if the portal goes down.
    config.serve_while_down = Duration::from_secs(600);
    let portico = web::Data::new(Client::new(config)?);

    let app = move || {
        App::new()
            .app_data(portico.clone())
            .wrap(DefaultHeaders::new().add(("cache-control", "no-store")))
            .route("/", web::get().to(home))
            .route("/sign-out", web::post().to(sign_out))
            .service(web::resource("/manage").wrap(RequireRole("manager")).get(manage))
    };
    let server =
        HttpServer::new(app).bind(&listen).with_context(|| format!("listening on {listen}"))?;
    println!("Listening on {listen}");
    Ok(server.run().await?)
}
