//! Mail as its recipient's program reads it.

use std::path::Path;

use mail_parser::MessageParser;

pub struct Mail {
    pub to: String,
    pub subject: String,
    pub text: String,
    pub html: String,
    pub raw: String,
}

impl Mail {
    pub fn parse(raw: &[u8]) -> Self {
        let message = MessageParser::default().parse(raw).unwrap();
        Self {
            to: message.to().unwrap().first().unwrap().address().unwrap().to_owned(),
            subject: message.subject().unwrap().to_owned(),
            text: message.body_text(0).unwrap().replace("\r\n", "\n"),
            html: message.body_html(0).unwrap().into_owned(),
            raw: String::from_utf8_lossy(raw).into_owned(),
        }
    }

    /// The link that stands on a line of its own.
    pub fn link(&self) -> String {
        self.text.lines().find(|line| line.starts_with("http")).expect("no link").to_owned()
    }

    pub fn temporary_password(&self) -> String {
        let line = self.text.lines().find_map(|line| line.strip_prefix("Temporary password: "));
        line.expect("no temporary password").to_owned()
    }
}

/// Reads and removes the mail files in a folder, oldest first.
pub fn take(folder: &Path) -> Vec<Mail> {
    let Ok(entries) = std::fs::read_dir(folder) else { return Vec::new() };
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "eml"));
    paths.sort();
    let read = |path| {
        let raw = std::fs::read(path).unwrap();
        std::fs::remove_file(path).unwrap();
        Mail::parse(&raw)
    };
    paths.iter().map(read).collect()
}

/// Sorted.
pub fn recipients(mail: &[Mail]) -> Vec<&str> {
    let mut all: Vec<_> = mail.iter().map(|mail| mail.to.as_str()).collect();
    all.sort_unstable();
    all
}
