//! An approver's pages. Opening one decides nothing; only its buttons do.

use actix_web::http::StatusCode;
use actix_web::web::Path;
use askama::Template;

use super::Reply;
use super::form::Posted;
use super::guard::SignedIn;
use super::page::Page;
use crate::access::approvals::{self, Review, Standing, Way};
use crate::access::requests::Case;
use crate::db::paging::Paged;
use crate::error::Found;
use crate::secret::Token;

#[derive(Template)]
#[template(path = "approvals.html")]
struct Waiting<'a> {
    page: &'a Page,
    cases: Paged<Case>,
}

#[derive(Template)]
#[template(path = "decide.html")]
struct Decide<'a> {
    page: &'a Page,
    case: &'a Case,
    standing: Standing,
    decider: &'a str,
}

#[derive(Template)]
#[template(path = "link_expired.html")]
struct LinkExpired<'a> {
    page: &'a Page,
}

pub async fn list(page: SignedIn) -> Reply {
    let after = page.query("after");
    let cases = page.read(move |tx| approvals::waiting(tx, &after)).await?;
    page.render(&Waiting { page: &page, cases })
}

async fn view(page: &Page, way: Way, status: StatusCode) -> Reply {
    let Some(Review { case, standing, decider }) =
        page.read(move |tx| approvals::review(tx, &way)).await.found()?
    else {
        return page.message(StatusCode::NOT_FOUND, "decide-unknown", None);
    };
    match (standing, decider) {
        (Standing::LinkExpired, _) => page.render_as(StatusCode::GONE, &LinkExpired { page }),
        (_, Some(decider)) => page
            .render_as(status, &Decide { page, case: &case, standing, decider: decider.label() }),
        (_, None) => page.message(StatusCode::FORBIDDEN, "decide-removed", None),
    }
}

async fn submit(page: &Page, way: Way, then: &str) -> Reply {
    let (same, decision, comment) = (way.clone(), page.text("decision"), page.text("comment"));
    match page.write(move |tx| approvals::decide(tx, &same, &decision, &comment)).await.found() {
        Ok(Some(Standing::MayDecide)) => page.done(then, "notice-decided"),
        Ok(Some(Standing::Closed)) => view(page, way, StatusCode::CONFLICT).await,
        Ok(_) => view(page, way, StatusCode::FORBIDDEN).await,
        Err(error) => {
            let page = page.refused(error)?;
            view(&page, way, page.form.status).await
        }
    }
}

pub async fn show(page: SignedIn, id: Path<i64>) -> Reply {
    view(&page, Way::SignedIn(*id), StatusCode::OK).await
}

pub async fn decide(Posted(page): Posted<SignedIn>, id: Path<i64>) -> Reply {
    submit(&page, Way::SignedIn(*id), "/approvals").await
}

pub async fn by_link(page: Page, token: Path<String>) -> Reply {
    view(&page, Way::Link(Token::presented(&token)), StatusCode::OK).await
}

pub async fn decide_by_link(Posted(page): Posted<Page>, token: Path<String>) -> Reply {
    submit(&page, Way::Link(Token::presented(&token)), page.route()).await
}

pub async fn renew(Posted(page): Posted<Page>, token: Path<String>) -> Reply {
    let link = Token::presented(&token);
    page.write(move |tx| approvals::renew(tx, &link)).await?;
    page.mail_sent("link-renewed")
}
