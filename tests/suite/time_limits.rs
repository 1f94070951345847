//! Grants that end, and access that people give up.

use crate::support::*;

const CAPPED: &str = "[[app.role]]\nslug = 'viewer'\nmax_days = 90";

fn ask(browser: &Browser, role: &str, days: &str) -> Page {
    browser.post("/apps/lab-reports", &[("role", role), ("reason", "A study"), ("days", days)])
}

fn approve(world: &World, link: &str, days: &str) -> Page {
    world.browser().post(link, &[("decision", "approve"), ("days", days)])
}

#[test]
fn the_role_caps_the_period_and_the_approver_can_only_shorten_it() {
    let world = World::new();
    world.lab(CAPPED);
    let ana = world.signed_in("ana");
    for days in ["91", "0", "-1", "soon"] {
        ask(&ana, "viewer", days).assert_error("days", "from 1 to 90");
    }
    ask(&ana, "submitter", "91").assert_error("days", "from 1 to 90");
    ask(&ana, "viewer", "60");
    let link = world.mail_to("lee@example.org").link();
    approve(&world, &link, "61").assert_error("days", "from 1 to 60");
    world.wait(DAY);
    approve(&world, &link, "30").assert_says("cut to 30");
    world.wait(30 * DAY - 1);
    let ana = world.signed_in("ana");
    assert!(ana.has("Lab Reports"));
    world.wait(1);
    assert!(!ana.has("Lab Reports"));
}

#[test]
fn a_cap_holds_for_an_administrator_a_file_and_an_import_too() {
    let world = World::new();
    world.lab(CAPPED);
    world
        .signed_in("admin")
        .submit("/admin/grant", &[("to", "ana"), ("role", "lab-reports:viewer")]);
    world.user("noor", "roles = ['lab-reports:viewer']");
    world.import("login_id,roles\nlee,lab-reports:submitter", &[]);
    assert_eq!(world.count(&format!("grants WHERE expires_at = {}", world.now() + 90 * DAY)), 3);
}

#[test]
fn one_mail_before_the_end_offers_renewal() {
    let world = World::new();
    world.lab(CAPPED);
    ask(&world.signed_in("ana"), "viewer", "");
    approve(&world, &world.mail_to("lee@example.org").link(), "");
    world.mail();
    world.wait(75 * DAY);
    assert!(world.warnings().is_empty());
    ask(&world.signed_in("ana"), "viewer", "").assert_error("role", "already have");

    world.wait(2 * DAY);
    let mail = world.warnings();
    assert_eq!(recipients(&mail), ["ana@example.org"]);
    assert!(world.warnings().is_empty());
    world.signed_in("admin").get("/admin/ending").assert_says("Ana Muñoz");
    world
        .signed_in("ana")
        .submit(&mail[0].link(), &[("reason", "Still on it")])
        .assert_at("/requests");
    approve(&world, &world.mail_to("lee@example.org").link(), "");
    world.wait(89 * DAY);
    assert!(world.signed_in("ana").has("Lab Reports"));
}

#[test]
fn people_give_up_their_own_grants_but_not_a_groups_or_the_last_administration() {
    let world = World::new();
    world.user("ana", "roles = ['payroll:user']");
    world.apply("[[group]]\nslug = 'nurses'\nroles = ['payroll:user']");
    let ana = world.signed_in("ana");
    ana.get("/apps/payroll").press("Give up").assert_says("given up");
    assert!(!ana.has("Payroll"));
    let noor = world.signed_in("noor");
    noor.post("/apps/payroll/give-up", &[("held", "user")]).assert_status(404);
    assert!(noor.has("Payroll"));
    world
        .signed_in("admin")
        .post("/apps/portico/give-up", &[("held", "admin")])
        .assert_says("last administrator");
}

#[test]
fn a_new_cap_shortens_what_is_held_and_applying_it_again_does_not() {
    let world = World::new();
    world.user("ana", "roles = ['lab-reports:submitter']");
    world.lab(CAPPED);
    let end = world.now() + 90 * DAY;
    world.wait(DAY);
    world.lab(CAPPED);
    assert_eq!(world.count(&format!("grants WHERE expires_at = {end}")), 1);
}
