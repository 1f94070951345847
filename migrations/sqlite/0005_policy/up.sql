-- Fine-grained policy.

CREATE TABLE external_ids (
    person_id BIGINT PRIMARY KEY NOT NULL REFERENCES people (id) ON DELETE CASCADE,
    directory_id BIGINT NOT NULL REFERENCES directories (id),
    external_id TEXT NOT NULL,
    UNIQUE (directory_id, external_id)
);
CREATE INDEX external_ids_folded ON external_ids (lower(external_id));

CREATE TABLE resource_types (
    app_id BIGINT NOT NULL REFERENCES apps (id) ON DELETE CASCADE,
    name TEXT NOT NULL,
    definition TEXT NOT NULL,
    PRIMARY KEY (app_id, name)
);

CREATE TABLE policies (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
    app_id BIGINT NOT NULL REFERENCES apps (id) ON DELETE CASCADE,
    name TEXT NOT NULL,
    definition TEXT NOT NULL,
    UNIQUE (app_id, name)
);

-- What each policy depends on, and so keeps from being deleted.
CREATE TABLE policy_needs (
    need TEXT NOT NULL,
    policy_id BIGINT NOT NULL REFERENCES policies (id) ON DELETE CASCADE,
    PRIMARY KEY (need, policy_id)
);
CREATE INDEX policy_needs_by_policy ON policy_needs (policy_id);

-- It outlives its policy, so that one that was deleted can be restored.
CREATE TABLE policy_versions (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
    app_id BIGINT NOT NULL REFERENCES apps (id) ON DELETE CASCADE,
    policy_id BIGINT NOT NULL,
    definition TEXT NOT NULL,
    is_deletion BOOLEAN NOT NULL,
    at BIGINT NOT NULL,
    author_id BIGINT REFERENCES people (id) ON DELETE SET NULL,
    -- Empty if it was a person.
    author TEXT NOT NULL
);
CREATE INDEX policy_versions_by_app ON policy_versions (app_id, id);

CREATE TABLE loans (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
    app_id BIGINT NOT NULL,
    resource_type TEXT NOT NULL,
    lender_id BIGINT NOT NULL REFERENCES people (id) ON DELETE CASCADE,
    borrower_id BIGINT NOT NULL REFERENCES people (id) ON DELETE CASCADE,
    extent TEXT NOT NULL,
    starts_at BIGINT NOT NULL,
    ends_at BIGINT NOT NULL,
    FOREIGN KEY (app_id, resource_type) REFERENCES resource_types (app_id, name) ON DELETE CASCADE
);
CREATE INDEX loans_by_lender ON loans (lender_id);
CREATE INDEX loans_by_borrower ON loans (borrower_id);
CREATE INDEX loans_by_app ON loans (app_id, id);

CREATE TABLE decisions (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
    app_id BIGINT NOT NULL REFERENCES apps (id) ON DELETE CASCADE,
    person_id BIGINT REFERENCES people (id) ON DELETE CASCADE,
    allowed BOOLEAN NOT NULL,
    -- The same for repeats within one hour.
    digest BLOB NOT NULL UNIQUE,
    content TEXT NOT NULL,
    at BIGINT NOT NULL,
    repeats BIGINT NOT NULL
);
CREATE INDEX decisions_by_app ON decisions (app_id, allowed, id);
CREATE INDEX decisions_by_person ON decisions (person_id);
