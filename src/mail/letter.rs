//! What a mail says, and its text and HTML forms.

use askama::Template;
use serde::{Deserialize, Serialize};

use crate::language::{Language, Text};
use crate::public_url::PublicUrl;

/// It holds secrets, so it is stored sealed and has no `Debug`.
#[derive(Clone, Serialize, Deserialize)]
pub struct Letter {
    pub language: String,
    pub portal: String,
    pub subject: String,
    pub opening: String,
    pub facts: Vec<Fact>,
    pub action: Option<Action>,
    pub closing: Vec<String>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Fact {
    pub label: String,
    pub value: String,
    /// Something to copy exactly.
    pub code: bool,
}

/// The route is joined to the portal's URL on sending: a command that queues mail cannot know
/// where the server will listen.
#[derive(Clone, Serialize, Deserialize)]
pub struct Action {
    pub label: String,
    pub route: String,
}

#[derive(Template)]
#[template(path = "mail/letter.txt")]
struct Plain<'a> {
    letter: &'a Letter,
    url: &'a PublicUrl,
}

#[derive(Template)]
#[template(path = "mail/letter.html")]
struct Html<'a> {
    letter: &'a Letter,
    url: &'a PublicUrl,
}

impl Letter {
    /// Every message of a letter may use `$portal`.
    pub fn new(language: Language, portal: &str, subject: Text, opening: Text) -> Self {
        Self {
            language: language.into(),
            portal: portal.to_owned(),
            subject: language.say(&subject.with("portal", portal)),
            opening: language.say(&opening.with("portal", portal)),
            facts: Vec::new(),
            action: None,
            closing: Vec::new(),
        }
    }

    /// A labelled value, left out when empty.
    pub fn fact(self, label: &'static str, value: &str) -> Self {
        self.add_fact(label, value, false)
    }

    pub fn code(self, label: &'static str, value: &str) -> Self {
        self.add_fact(label, value, true)
    }

    pub fn action(mut self, label: &'static str, route: impl Into<String>) -> Self {
        self.action = Some(Action { label: self.say(Text::new(label)), route: route.into() });
        self
    }

    pub fn closing(mut self, text: Text) -> Self {
        self.closing.push(self.say(text));
        self
    }

    pub(super) fn text(&self, url: &PublicUrl) -> askama::Result<String> {
        Plain { letter: self, url }.render()
    }

    pub(super) fn html(&self, url: &PublicUrl) -> askama::Result<String> {
        Html { letter: self, url }.render()
    }

    fn add_fact(mut self, label: &'static str, value: &str, code: bool) -> Self {
        if !value.is_empty() {
            self.facts.push(Fact {
                label: self.say(Text::new(label)),
                value: value.to_owned(),
                code,
            });
        }
        self
    }

    fn say(&self, text: Text) -> String {
        Language::parse(&self.language).unwrap_or_default().say(&text.with("portal", &self.portal))
    }
}

impl Fact {
    /// Later lines are marked as quoted, so that someone's reason cannot pass for our own words.
    fn quoted(&self) -> String {
        self.value.replace('\n', "\n> ")
    }
}
