use crate::support::*;

/// Ana and Lee have Lab Reports themselves, and Noor through `clinical`.
fn world() -> World {
    let world = World::new();
    world.user("ana", "roles = ['lab-reports:viewer']\nmanager = 'noor'");
    world.user("lee", "roles = ['lab-reports:submitter']");
    world.apply("[[group]]\nslug = 'clinical'\nroles = ['lab-reports:viewer']");
    world
}

fn start(world: &World, subject: &str, reviewers: &str, more: Fields) -> Page {
    let fields =
        [&[("subject", subject), ("approvers", reviewers), ("review_days", "7")], more].concat();
    world.signed_in("admin").submit("/admin/reviews/new", &fields)
}

/// The names of the choices that a reviewer is offered.
fn items(page: &Page) -> Vec<String> {
    page.attributes("[value=keep]", "name")
}

fn has_lab(world: &World) -> [bool; 3] {
    ["ana", "lee", "noor"].map(|who| world.signed_in(who).has("Lab Reports"))
}

#[test]
fn a_reviewer_keeps_and_revokes_from_the_mailed_link_and_the_evidence_exports() {
    let world = world();
    Api::of(&world, "lab-reports").authenticate("ana", serde_json::json!({})).json(200);
    start(&world, "lab-reports", "mailto:dpo@example.net", &[]).assert_says("has started");
    let link = world.mail_to("dpo@example.net").link();
    let sheet = world.browser().get(&link);
    let cards = sheet.texts("fieldset");
    assert!(cards[0].contains("Ana Muñoz") && cards[0].contains("By a site file"), "{cards:?}");
    assert!(!cards[0].contains("No sign-in") && cards[2].contains("No sign-in"), "{cards:?}");
    let names = items(&sheet);
    let left =
        sheet.submit(&[(&names[0], "keep"), (&names[2], "revoke"), ("comment", "=Moved on")]);
    assert_eq!(items(&left), names[1..2]);
    world.browser().post(&link, &[(&names[0], "revoke")]);
    assert_eq!(has_lab(&world), [true, false, true]);

    let csv = world.signed_in("admin").get("/admin/reviews/1").press("Export").body;
    let rows: Vec<_> = csv.lines().collect();
    assert_eq!(rows.len(), 4);
    assert!(
        rows[1].contains(",kept,dpo@example.net,2031-03-30") && rows[2].contains(",open,"),
        "{csv}"
    );
    assert!(
        rows[3].contains("Lee Park (lee)")
            && rows[3].contains(",revoked,")
            && rows[3].ends_with(",'=Moved on")
    );
}

#[test]
fn what_is_undecided_at_the_deadline_is_kept_or_revoked_as_set() {
    for (undecided, outcome) in [("keep", [true; 3]), ("revoke", [true, false, false])] {
        let world = world();
        start(&world, "lab-reports", "admin", &[("undecided", undecided)]);
        let link = world.mail_to("admin@example.org").link();
        let names = items(&world.browser().get(&link));
        world.browser().submit(&link, &[(&names[0], "keep")]);
        world.wait(7 * DAY - 1);
        world.warnings();
        assert_eq!(has_lab(&world), [true; 3]);
        world.wait(1);
        world.browser().post(&link, &[(&names[2], "revoke")]).assert_says("closed");
        world.warnings();
        assert_eq!(has_lab(&world), outcome);
        world.browser().get(&link).assert_status(404);
    }
}

#[test]
fn nobody_reviews_their_own_access_and_a_manager_only_their_own_people() {
    let world = world();
    start(&world, "lab-reports", "lee, their:manager", &[]);
    let mail = world.mail();
    assert_eq!(recipients(&mail), ["admin@example.org", "lee@example.org", "noor@example.org"]);
    let all = items(&world.signed_in("admin").get("/approvals/reviews/1"));
    let (lee, noor) = (world.signed_in("lee"), world.signed_in("noor"));
    assert_eq!(items(&lee.get("/approvals/reviews/1")), all[..2]);
    assert_eq!(items(noor.get("/approvals/reviews/1").assert_lacks("Lee Park")), all[..1]);
    lee.post("/approvals/reviews/1", &[(&all[2], "keep")]).assert_status(403);
    noor.post("/approvals/reviews/1", &[(&all[2], "revoke")]).assert_lacks("recorded");
    world.signed_in("ana").get("/approvals/reviews/1").assert_status(404);
    assert!(world.events("review.decided").is_empty());
}

#[test]
fn a_review_of_a_group_recurs_until_it_is_stopped() {
    let world = world();
    start(&world, "group:nurses", "lee", &[("repeat_months", "3")]);
    world.mail();
    world.wait(80 * DAY);
    assert!(world.warnings().is_empty());
    world.wait(12 * DAY);
    let link = world.warnings().remove(0).link();
    let sheet = world.browser().get(&link);
    sheet.submit(&[(&items(&sheet)[0], "revoke")]).assert_says("Nothing is left");
    assert_eq!(has_lab(&world), [true, true, false]);
    world.signed_in("admin").get("/admin/reviews/2").press("Stop repeating");
    world.wait(100 * DAY);
    world.warnings();
    assert_eq!(world.count("reviews"), 2);
}

#[test]
fn a_review_of_the_administration_needs_a_sign_in_and_spares_the_last_administrator() {
    let world = world();
    start(&world, "portico", "mailto:dpo@example.net", &[])
        .assert_error("approvers", "bare address");
    start(&world, "portico", "lee", &[("undecided", "revoke")]);
    let link = world.mail_to("lee@example.org").link();
    assert!(items(world.browser().get(&link).assert_lacks("Ada (admin)")).is_empty());
    let sheet = world.signed_in("lee").get(&link);
    world.browser().post(&link, &[(&items(&sheet)[0], "keep")]).assert_status(403);
    sheet.submit(&[(&items(&sheet)[0], "revoke")]).assert_says("last administrator");
    world.wait(7 * DAY);
    world.warnings();
    world
        .signed_in("admin")
        .get("/admin/reviews/1")
        .assert_says("Kept: 1")
        .assert_says("last administrator");
}

#[test]
fn one_page_says_why_someone_has_an_application() {
    let world = world();
    world.signed_in("noor").requests("lab-reports", "submitter");
    world.browser().submit(&world.mail_to("lee@example.org").link(), &[("decision", "approve")]);
    let why = |who| {
        world
            .signed_in("admin")
            .get(&format!("/admin/apps/lab-reports/access/{}", world.person(who).uid))
    };
    let cards = why("noor")
        .assert_says("Why Noor has Lab Reports")
        .texts("section.card")
        .join("\n")
        .to_lowercase();
    for words in [
        "they are in nurses",
        "which is in clinical",
        "brings viewer",
        "for my ward.",
        "approved by lee park",
    ] {
        assert!(cards.replace(' ', "").contains(&words.replace(' ', "")), "{words}: {cards}");
    }
    why("admin").assert_says("does not have").assert_says("None of its roles");
}
