//! The parsers that are ours, under libFuzzer. The first byte chooses one. None may panic or hang,
//! and what each accepts must hold up.

#![no_main]

use portico::apps::paths;
use portico::audit::Mark;
use portico::config::text_file;
use portico::directory::dn;
use portico::directory::import::Table;
use portico::hashing::Stored;
use portico::input::{self, Email, LoginId};
use portico::oidc::{Params, redirects};
use portico::policy::condition::{Expression, with_room};
use portico::policy::mask::Mask;
use portico::public_url::PublicUrl;
use portico::spreadsheet;

fn names(text: &str) {
    if dn::parse(text).is_some() {
        assert!(dn::parse(&dn::key(text)).is_some());
    }
}

fn typed(text: &str) {
    if let Ok(id) = LoginId::parse(text) {
        assert!(LoginId::parse(id.as_str()).is_ok_and(|again| again.key() == id.key()));
    }
    if let Ok(address) = Email::parse(text) {
        assert!(Email::parse(address.as_str()).is_ok_and(|again| again.key() == address.key()));
    }
    assert!(!input::line(text, 100).is_ok_and(|line| line.contains(['\n', '\r', '\0'])));
    assert!(!input::excerpt(text, 50).contains(['\n', '\0']));
    _ = (input::slug_or("", text), input::domain(text), input::time_zone(text));
}

fn addresses(text: &str) {
    _ = (PublicUrl::parse(text), input::web_url(text), Params::parse(text.as_bytes()).check());
    if let Ok(uri) = redirects::check(text, false) {
        assert!(redirects::is_among(&uri, std::slice::from_ref(&uri)));
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((choice, bytes)) = data.split_first() else { return };
    let text = &*String::from_utf8_lossy(bytes);
    let (first, second) = text.split_once('\n').unwrap_or((text, text));
    match choice {
        b'a' => addresses(text),
        b'c' => _ = with_room(|| Expression::compile(text)),
        b'd' => _ = (spreadsheet::day(text, None), text.parse::<Mark>()),
        b'f' => _ = text_file::from_bytes(bytes.to_vec()),
        b'h' => _ = Stored::parse(text).map(|hash| hash.cost()),
        b'm' => _ = Mask::new(first).map(|mask| mask.fits(second)),
        b'n' => names(text),
        b'p' => {
            assert!(
                !paths::loosely(bytes).is_some_and(|path| path.split('/').any(|it| it == ".."))
            );
            _ = paths::parse(text);
        }
        b't' => _ = Table::read(bytes),
        b'u' => typed(text),
        _ => {}
    }
});
