//! An authenticator app on someone's phone.

use super::{Browser, PASSWORD, Page, World};

pub struct Authenticator {
    /// In base 32, as it would be typed.
    pub key: String,
    pub recovery_codes: Vec<String>,
}

impl Authenticator {
    pub fn scan(page: &Page) -> Self {
        Self { key: page.texts(".key")[0].replace(' ', ""), recovery_codes: Vec::new() }
    }

    /// Adds one to the account, and waits until its first code is past.
    pub fn enrol(world: &World, browser: &Browser) -> Self {
        let page = browser.get("/account/factors/app");
        let mut app = Self::scan(&page);
        app.recovery_codes =
            page.submit(&[("code", &app.code(world.now()))]).assert_status(200).texts(".codes li");
        world.wait(30);
        world.mail();
        app
    }

    pub fn code(&self, time: i64) -> String {
        let secret = data_encoding::BASE32_NOPAD.decode(self.key.as_bytes()).unwrap();
        totp_rs::Builder::new()
            .with_secret(secret)
            .build()
            .unwrap()
            .generate(time as u64)
            .to_string()
    }

    /// Signs in with the password and a fresh code.
    pub fn sign_in(&self, world: &World, login_id: &str) -> Browser {
        let browser = world.browser();
        browser
            .sign_in(login_id, PASSWORD)
            .submit(&[("code", &self.code(world.now()))])
            .assert_at("/");
        world.wait(30);
        browser
    }
}
