//! Setting one's security question. This is the shortest example of a page with a form.

use askama::Template;

use super::Reply;
use super::form::Posted;
use super::guard::Recent;
use super::page::Page;
use crate::accounts::question::{self, Question};

#[derive(Template)]
#[template(path = "question.html")]
pub struct Form<'a> {
    pub page: &'a Page,
}

fn view(page: &Page) -> Reply {
    page.render(&Form { page })
}

pub async fn form(page: Recent) -> Reply {
    view(&page)
}

pub async fn save(Posted(page): Posted<Recent>) -> Reply {
    let (chosen, answer) = (page.text("question"), page.text("answer"));
    match question::set(page.node(), &page.actor(), page.session()?.key, &chosen, &answer).await {
        Ok(()) => page.done("/account", "notice-saved"),
        Err(error) => view(&page.refused(error)?),
    }
}
