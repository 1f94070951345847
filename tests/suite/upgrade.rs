use crate::support::*;

/// Takes a database back to the first migration.
const BEFORE_SIGN_ON: &str = "
DROP TABLE api_tokens; DROP TABLE sign_on_codes; DROP TABLE passes; DROP TABLE sign_in_tokens;
DROP TABLE credentials; DROP TABLE denials;
ALTER TABLE apps DROP COLUMN forward_auth; ALTER TABLE apps DROP COLUMN sign_on;
ALTER TABLE sign_ins DROP COLUMN application;
DELETE FROM __diesel_schema_migrations WHERE version = '0002'";

#[test]
fn a_database_from_before_sign_on_keeps_its_people_sessions_and_log() {
    let old = World::new();
    let ana = old.signed_in("ana");
    old.tamper(BEFORE_SIGN_ON);
    let world = old.second_node(BEHIND_PROXY);
    assert_eq!(world.statuses(), ["LOGIN"]);
    world.apply("[[app]]\nslug = 'handbook'\nforward_auth = true");
    let handbook = Proxied::at(&world, "handbook.example.org");
    handbook.enter(&ana.at(&world.origin), "/staff/");
    handbook.check("/staff/").assert_status(200);
}
