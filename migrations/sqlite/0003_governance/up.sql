ALTER TABLE people DROP COLUMN search_key;
ALTER TABLE people ADD COLUMN manager_id BIGINT REFERENCES people (id) ON DELETE SET NULL;
CREATE INDEX people_by_manager ON people (manager_id) WHERE manager_id IS NOT NULL;
CREATE INDEX people_locked ON people (directory_id, locked_at) WHERE locked_at IS NOT NULL;
CREATE INDEX people_by_hash ON people (directory_id, password_hash) WHERE password_hash IS NOT NULL;

ALTER TABLE apps ADD COLUMN workflow TEXT NOT NULL DEFAULT '{}';
ALTER TABLE apps ADD COLUMN attributes TEXT NOT NULL DEFAULT '[]';
ALTER TABLE roles ADD COLUMN max_days BIGINT NOT NULL DEFAULT 0;
ALTER TABLE grants ADD COLUMN warned BOOLEAN NOT NULL DEFAULT FALSE;
CREATE INDEX grants_to_groups ON grants (role_id, id) WHERE person_id IS NULL;
ALTER TABLE groups ADD COLUMN rule TEXT NOT NULL DEFAULT '';
-- The portal whose applications the rule names.
ALTER TABLE groups ADD COLUMN rule_portal_id BIGINT REFERENCES portals (id);
ALTER TABLE memberships ADD COLUMN added_by TEXT NOT NULL DEFAULT '';
ALTER TABLE memberships ADD COLUMN added_at BIGINT;
ALTER TABLE nestings ADD COLUMN added_by TEXT NOT NULL DEFAULT '';
ALTER TABLE nestings ADD COLUMN added_at BIGINT;

-- Whoever asked, if it was on behalf of someone else.
ALTER TABLE requests ADD COLUMN asker_id BIGINT REFERENCES people (id) ON DELETE SET NULL;
ALTER TABLE requests ADD COLUMN asked_by TEXT NOT NULL DEFAULT '';
ALTER TABLE requests ADD COLUMN days BIGINT NOT NULL DEFAULT 0;
ALTER TABLE requests ADD COLUMN answers TEXT NOT NULL DEFAULT '[]';
ALTER TABLE requests ADD COLUMN plan TEXT NOT NULL DEFAULT '{}';
ALTER TABLE requests ADD COLUMN lapses_at BIGINT;
CREATE INDEX requests_by_asker ON requests (asker_id, id) WHERE asker_id IS NOT NULL;

DROP INDEX events_by_app;
CREATE INDEX events_by_app ON events (app_id, seq) WHERE app_id IS NOT NULL;
CREATE INDEX events_by_actor ON events (actor_id, seq) WHERE actor_id IS NOT NULL;
CREATE INDEX events_by_kind ON events (kind, seq);

-- What a person is found by. Portico fills it in at start-up, and keeps it in step.
CREATE TABLE search_terms (
    directory_id BIGINT NOT NULL,
    term TEXT NOT NULL,
    person_id BIGINT NOT NULL,
    PRIMARY KEY (directory_id, term, person_id)
) WITHOUT ROWID;

-- One person's attributes in one application, as JSON.
CREATE TABLE attributes (
    person_id BIGINT NOT NULL REFERENCES people (id) ON DELETE CASCADE,
    app_id BIGINT NOT NULL REFERENCES apps (id) ON DELETE CASCADE,
    content TEXT NOT NULL,
    PRIMARY KEY (person_id, app_id)
);
CREATE INDEX attributes_by_app ON attributes (app_id);

CREATE TABLE request_notes (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
    request_id BIGINT NOT NULL REFERENCES requests (id) ON DELETE CASCADE,
    at BIGINT NOT NULL,
    kind TEXT NOT NULL,
    who TEXT NOT NULL,
    step TEXT NOT NULL,
    comment TEXT NOT NULL
);
CREATE INDEX request_notes_by_request ON request_notes (request_id, id);

CREATE TABLE stand_ins (
    person_id BIGINT PRIMARY KEY NOT NULL REFERENCES people (id) ON DELETE CASCADE,
    stand_in_id BIGINT NOT NULL REFERENCES people (id) ON DELETE CASCADE,
    starts_at BIGINT NOT NULL,
    ends_at BIGINT NOT NULL
);
CREATE INDEX stand_ins_by_stand_in ON stand_ins (stand_in_id);

-- Sets of roles of which nobody may hold two.
CREATE TABLE separations (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
    portal_id BIGINT NOT NULL REFERENCES portals (id),
    slug TEXT NOT NULL,
    name TEXT NOT NULL,
    UNIQUE (portal_id, slug)
);

CREATE TABLE separated_roles (
    separation_id BIGINT NOT NULL REFERENCES separations (id) ON DELETE CASCADE,
    role_id BIGINT NOT NULL REFERENCES roles (id) ON DELETE CASCADE,
    PRIMARY KEY (separation_id, role_id)
);

-- A review is evidence, so it and its items outlive what they name.
CREATE TABLE reviews (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
    portal_id BIGINT NOT NULL REFERENCES portals (id),
    app_id BIGINT REFERENCES apps (id) ON DELETE SET NULL,
    group_id BIGINT REFERENCES groups (id) ON DELETE SET NULL,
    subject TEXT NOT NULL,
    reviewers TEXT NOT NULL,
    revokes BOOLEAN NOT NULL,
    days BIGINT NOT NULL,
    repeat_months BIGINT NOT NULL,
    started_by TEXT NOT NULL,
    started_at BIGINT NOT NULL,
    due_at BIGINT NOT NULL,
    closed_at BIGINT,
    next_at BIGINT
);
CREATE INDEX reviews_by_portal ON reviews (portal_id, id);
CREATE INDEX reviews_open ON reviews (closed_at, due_at);

CREATE TABLE review_items (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
    review_id BIGINT NOT NULL REFERENCES reviews (id) ON DELETE CASCADE,
    person_id BIGINT,
    group_id BIGINT,
    grant_id BIGINT,
    manager_id BIGINT,
    holder TEXT NOT NULL,
    access TEXT NOT NULL,
    source TEXT NOT NULL,
    given_by TEXT NOT NULL,
    given_at BIGINT,
    reason TEXT NOT NULL,
    used_at BIGINT,
    decision TEXT NOT NULL,
    decided_by TEXT NOT NULL,
    decided_at BIGINT,
    comment TEXT NOT NULL
);
CREATE INDEX review_items_by_review ON review_items (review_id, id);
CREATE INDEX review_items_by_decision ON review_items (review_id, decision, id);
CREATE INDEX review_items_by_manager ON review_items (review_id, manager_id, id);
CREATE INDEX review_items_by_person ON review_items (person_id);

CREATE TABLE review_links (
    link_hash BLOB PRIMARY KEY NOT NULL,
    review_id BIGINT NOT NULL REFERENCES reviews (id) ON DELETE CASCADE,
    person_id BIGINT REFERENCES people (id) ON DELETE CASCADE,
    address_key TEXT NOT NULL
);
CREATE INDEX review_links_by_review ON review_links (review_id);
CREATE INDEX review_links_by_person ON review_links (person_id);

CREATE TABLE last_uses (
    person_id BIGINT NOT NULL REFERENCES people (id) ON DELETE CASCADE,
    app_id BIGINT NOT NULL REFERENCES apps (id) ON DELETE CASCADE,
    at BIGINT NOT NULL,
    PRIMARY KEY (person_id, app_id)
);

-- Counts by the portal's day. `app_id` is 0 for those of the portal itself.
CREATE TABLE tallies (
    portal_id BIGINT NOT NULL,
    day TEXT NOT NULL,
    kind TEXT NOT NULL,
    app_id BIGINT NOT NULL,
    times BIGINT NOT NULL,
    PRIMARY KEY (portal_id, day, kind, app_id)
);

CREATE TABLE themes (
    portal_id BIGINT PRIMARY KEY NOT NULL REFERENCES portals (id),
    content TEXT NOT NULL,
    logo BLOB
);

-- A portal's own wording of a message, in Fluent.
CREATE TABLE wordings (
    portal_id BIGINT NOT NULL REFERENCES portals (id),
    language TEXT NOT NULL,
    message TEXT NOT NULL,
    pattern TEXT NOT NULL,
    PRIMARY KEY (portal_id, language, message)
);

CREATE TABLE announcements (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
    portal_id BIGINT NOT NULL REFERENCES portals (id),
    content TEXT NOT NULL,
    public BOOLEAN NOT NULL,
    starts_at BIGINT,
    ends_at BIGINT
);

-- Every version is kept. The latest is in force, unless it is empty.
CREATE TABLE terms_of_use (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
    portal_id BIGINT NOT NULL REFERENCES portals (id),
    content TEXT NOT NULL,
    published_at BIGINT NOT NULL
);
CREATE INDEX terms_of_use_by_portal ON terms_of_use (portal_id, id);

CREATE TABLE acceptances (
    person_id BIGINT NOT NULL REFERENCES people (id) ON DELETE CASCADE,
    terms_id BIGINT NOT NULL REFERENCES terms_of_use (id),
    at BIGINT NOT NULL,
    PRIMARY KEY (person_id, terms_id)
);

-- A file of people between its upload and its import.
CREATE TABLE imports (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
    portal_id BIGINT NOT NULL REFERENCES portals (id),
    person_id BIGINT NOT NULL REFERENCES people (id) ON DELETE CASCADE,
    options TEXT NOT NULL,
    stage TEXT NOT NULL,
    report TEXT NOT NULL,
    changed_at BIGINT NOT NULL,
    key_id TEXT NOT NULL,
    sealed BLOB
);

-- Fixed statistics, so that a small directory and a large one get the same query plans.
ANALYZE sqlite_schema;
INSERT INTO sqlite_stat1 (tbl, idx, stat) VALUES
    ('people', 'sqlite_autoindex_people_1', '1000000 1'),
    ('people', 'sqlite_autoindex_people_2', '1000000 1000000 1'),
    ('people', 'people_by_email', '1000000 1000000 1'),
    ('people', 'people_awaiting_approval', '1000000 1000000 100 1'),
    ('people', 'people_by_unit', '1000000 100000 1'),
    ('people', 'people_unconfirmed', '1000000 100000 100'),
    ('people', 'people_by_manager', '1000000 10'),
    ('people', 'people_locked', '100 100 1'),
    ('people', 'people_by_hash', '1000000 1000000 1'),
    ('events', 'sqlite_autoindex_events_1', '1000000 1'),
    ('events', 'events_by_portal', '1000000 1000000 1'),
    ('events', 'events_by_subject', '1000000 500000 10 1'),
    ('events', 'events_by_app', '100000 1000 1'),
    ('events', 'events_by_actor', '100000 100 1'),
    ('events', 'events_by_kind', '1000000 10000 1'),
    ('grants', 'sqlite_autoindex_grants_1', '1000000 3 1'),
    ('grants', 'sqlite_autoindex_grants_2', '1000000 3 1'),
    ('grants', 'grants_by_role', '1000000 10000 1'),
    ('grants', 'grants_by_expiry', '1000000 100000'),
    ('grants', 'grants_to_groups', '100 1 1');
ANALYZE sqlite_schema;
