-- Times are seconds since the Unix epoch. Columns named *_key hold the normalised form that is
-- compared; the column beside each holds what was typed.

CREATE TABLE installation (
    name TEXT PRIMARY KEY NOT NULL,
    value TEXT NOT NULL
);

-- The keys that this database depends on, by name. The keys themselves are never stored here.
CREATE TABLE ring_keys (
    id TEXT PRIMARY KEY NOT NULL,
    created_at BIGINT NOT NULL
);

CREATE TABLE leases (
    name TEXT PRIMARY KEY NOT NULL,
    expires_at BIGINT NOT NULL
);

CREATE TABLE directories (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
    slug TEXT NOT NULL UNIQUE
);

CREATE TABLE portals (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
    directory_id BIGINT NOT NULL REFERENCES directories (id),
    slug TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    url TEXT,
    registration TEXT NOT NULL,
    registration_domains TEXT NOT NULL,
    trusted_domains TEXT NOT NULL,
    time_zone TEXT NOT NULL,
    profile_rules TEXT NOT NULL DEFAULT '{}'
);

CREATE TABLE units (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
    directory_id BIGINT NOT NULL REFERENCES directories (id),
    parent_id BIGINT REFERENCES units (id),
    slug TEXT NOT NULL,
    name TEXT NOT NULL,
    policy TEXT NOT NULL,
    UNIQUE (directory_id, slug)
);

CREATE TABLE people (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
    uid TEXT NOT NULL UNIQUE,
    directory_id BIGINT NOT NULL REFERENCES directories (id),
    unit_id BIGINT NOT NULL REFERENCES units (id),
    portal_id BIGINT NOT NULL REFERENCES portals (id),
    source TEXT NOT NULL,
    login_id TEXT NOT NULL,
    login_key TEXT NOT NULL,
    email TEXT,
    email_key TEXT,
    given_name TEXT NOT NULL,
    family_name TEXT NOT NULL,
    title TEXT NOT NULL,
    search_key TEXT NOT NULL,
    language TEXT,
    created_at BIGINT NOT NULL,
    password_hash TEXT,
    password_changed_at BIGINT,
    temporary_until BIGINT,
    activated BOOLEAN NOT NULL DEFAULT FALSE,
    unconfirmed BOOLEAN NOT NULL DEFAULT FALSE,
    awaiting_approval BOOLEAN NOT NULL DEFAULT FALSE,
    hold TEXT NOT NULL DEFAULT 'none',
    hold_reason TEXT NOT NULL DEFAULT '',
    failures BIGINT NOT NULL DEFAULT 0,
    locked_at BIGINT,
    last_sign_in_at BIGINT,
    active_at BIGINT NOT NULL DEFAULT 0,
    grace_logins BIGINT NOT NULL DEFAULT 0,
    has_factor BOOLEAN NOT NULL DEFAULT FALSE,
    terms TEXT NOT NULL DEFAULT '{}',
    details TEXT NOT NULL,
    UNIQUE (directory_id, login_key)
);
CREATE INDEX people_by_email ON people (directory_id, email_key);
CREATE INDEX people_awaiting_approval ON people (directory_id, awaiting_approval, login_key);
CREATE INDEX people_by_unit ON people (unit_id, id);
CREATE INDEX people_unconfirmed ON people (unconfirmed, temporary_until);

CREATE TABLE temporary_passwords (
    link_hash BLOB PRIMARY KEY NOT NULL,
    password_hash BLOB NOT NULL,
    person_id BIGINT NOT NULL REFERENCES people (id) ON DELETE CASCADE,
    recovery BOOLEAN NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX temporary_passwords_by_person ON temporary_passwords (person_id);
CREATE INDEX temporary_passwords_by_expiry ON temporary_passwords (recovery, expires_at);

CREATE TABLE former_passwords (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
    person_id BIGINT NOT NULL REFERENCES people (id) ON DELETE CASCADE,
    hash TEXT NOT NULL
);
CREATE INDEX former_passwords_by_person ON former_passwords (person_id, id);

-- The deadline that each kind of warning was last mailed about.
CREATE TABLE warnings (
    person_id BIGINT NOT NULL REFERENCES people (id) ON DELETE CASCADE,
    kind TEXT NOT NULL,
    deadline BIGINT NOT NULL,
    PRIMARY KEY (person_id, kind)
);

CREATE TABLE address_changes (
    person_id BIGINT PRIMARY KEY NOT NULL REFERENCES people (id) ON DELETE CASCADE,
    link_hash BLOB NOT NULL UNIQUE,
    address TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);

-- Authenticator apps and passkeys.
CREATE TABLE factors (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
    person_id BIGINT NOT NULL REFERENCES people (id) ON DELETE CASCADE,
    kind TEXT NOT NULL,
    name TEXT NOT NULL,
    credential_id TEXT UNIQUE,
    sealed BLOB NOT NULL,
    key_id TEXT NOT NULL,
    last_step BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    used_at BIGINT
);
CREATE INDEX factors_by_person ON factors (person_id);

CREATE TABLE recovery_codes (
    person_id BIGINT NOT NULL REFERENCES people (id) ON DELETE CASCADE,
    code_hash BLOB NOT NULL,
    PRIMARY KEY (person_id, code_hash)
);

CREATE TABLE security_questions (
    person_id BIGINT PRIMARY KEY NOT NULL REFERENCES people (id) ON DELETE CASCADE,
    question TEXT NOT NULL,
    answer_hash TEXT NOT NULL
);

CREATE TABLE calendars (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
    directory_id BIGINT NOT NULL REFERENCES directories (id),
    slug TEXT NOT NULL,
    name TEXT NOT NULL,
    definition TEXT NOT NULL,
    UNIQUE (directory_id, slug)
);

CREATE TABLE setup_links (
    link_hash BLOB PRIMARY KEY NOT NULL,
    expires_at BIGINT NOT NULL
);

CREATE TABLE groups (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
    directory_id BIGINT NOT NULL REFERENCES directories (id),
    slug TEXT NOT NULL,
    name TEXT NOT NULL,
    description TEXT NOT NULL,
    UNIQUE (directory_id, slug)
);

CREATE TABLE memberships (
    group_id BIGINT NOT NULL REFERENCES groups (id) ON DELETE CASCADE,
    person_id BIGINT NOT NULL REFERENCES people (id) ON DELETE CASCADE,
    source TEXT NOT NULL,
    PRIMARY KEY (group_id, person_id)
);
CREATE INDEX memberships_by_person ON memberships (person_id);

CREATE TABLE nestings (
    parent_id BIGINT NOT NULL REFERENCES groups (id) ON DELETE CASCADE,
    child_id BIGINT NOT NULL REFERENCES groups (id) ON DELETE CASCADE,
    source TEXT NOT NULL,
    PRIMARY KEY (parent_id, child_id)
);
CREATE INDEX nestings_by_child ON nestings (child_id);

CREATE TABLE apps (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
    portal_id BIGINT NOT NULL REFERENCES portals (id),
    slug TEXT NOT NULL,
    name TEXT NOT NULL,
    description TEXT NOT NULL,
    url TEXT NOT NULL,
    category TEXT NOT NULL,
    access TEXT NOT NULL,
    icon TEXT NOT NULL,
    image_digest TEXT,
    enabled BOOLEAN NOT NULL,
    require_second_factor BOOLEAN NOT NULL,
    UNIQUE (portal_id, slug)
);

CREATE TABLE app_images (
    app_id BIGINT PRIMARY KEY NOT NULL REFERENCES apps (id) ON DELETE CASCADE,
    media_type TEXT NOT NULL,
    content BLOB NOT NULL
);

CREATE TABLE roles (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
    app_id BIGINT NOT NULL REFERENCES apps (id) ON DELETE CASCADE,
    slug TEXT NOT NULL,
    name TEXT NOT NULL,
    description TEXT NOT NULL,
    sensitive BOOLEAN NOT NULL,
    require_second_factor BOOLEAN NOT NULL,
    UNIQUE (app_id, slug)
);

CREATE TABLE role_includes (
    role_id BIGINT NOT NULL REFERENCES roles (id) ON DELETE CASCADE,
    included_id BIGINT NOT NULL REFERENCES roles (id) ON DELETE CASCADE,
    PRIMARY KEY (role_id, included_id)
);
CREATE INDEX role_includes_by_included ON role_includes (included_id);

CREATE TABLE approvers (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
    app_id BIGINT NOT NULL REFERENCES apps (id) ON DELETE CASCADE,
    person_id BIGINT REFERENCES people (id) ON DELETE CASCADE,
    group_id BIGINT REFERENCES groups (id) ON DELETE CASCADE,
    address TEXT,
    CHECK (CAST(person_id IS NOT NULL AS INTEGER) + CAST(group_id IS NOT NULL AS INTEGER)
        + CAST(address IS NOT NULL AS INTEGER) = 1)
);
CREATE INDEX approvers_by_app ON approvers (app_id);
CREATE INDEX approvers_by_person ON approvers (person_id);
CREATE INDEX approvers_by_group ON approvers (group_id);

CREATE TABLE grants (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
    role_id BIGINT NOT NULL REFERENCES roles (id) ON DELETE CASCADE,
    person_id BIGINT REFERENCES people (id) ON DELETE CASCADE,
    group_id BIGINT REFERENCES groups (id) ON DELETE CASCADE,
    source TEXT NOT NULL,
    granted_by TEXT NOT NULL,
    reason TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    expires_at BIGINT,
    CHECK ((person_id IS NULL) <> (group_id IS NULL)),
    UNIQUE (person_id, role_id),
    UNIQUE (group_id, role_id)
);
CREATE INDEX grants_by_role ON grants (role_id, person_id);
CREATE INDEX grants_by_expiry ON grants (expires_at);

CREATE TABLE requests (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
    portal_id BIGINT NOT NULL REFERENCES portals (id),
    app_id BIGINT NOT NULL REFERENCES apps (id) ON DELETE CASCADE,
    role_id BIGINT NOT NULL REFERENCES roles (id) ON DELETE CASCADE,
    person_id BIGINT NOT NULL REFERENCES people (id) ON DELETE CASCADE,
    reason TEXT NOT NULL,
    status TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    decided_at BIGINT,
    decided_by TEXT NOT NULL DEFAULT '',
    comment TEXT NOT NULL DEFAULT ''
);
CREATE UNIQUE INDEX requests_one_pending ON requests (person_id, role_id) WHERE status = 'pending';
CREATE INDEX requests_by_person ON requests (person_id, id);
CREATE INDEX requests_by_status ON requests (status, portal_id, id);
CREATE INDEX requests_by_portal ON requests (portal_id, id);
CREATE INDEX requests_by_app ON requests (app_id);
CREATE INDEX requests_by_role ON requests (role_id);

CREATE TABLE approval_links (
    link_hash BLOB PRIMARY KEY NOT NULL,
    request_id BIGINT NOT NULL REFERENCES requests (id) ON DELETE CASCADE,
    person_id BIGINT REFERENCES people (id) ON DELETE CASCADE,
    address_key TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX approval_links_by_request ON approval_links (request_id);
CREATE INDEX approval_links_by_person ON approval_links (person_id);
CREATE INDEX approval_links_by_expiry ON approval_links (expires_at);

-- How one person has arranged their launcher, as JSON.
CREATE TABLE arrangements (
    person_id BIGINT PRIMARY KEY NOT NULL REFERENCES people (id) ON DELETE CASCADE,
    content TEXT NOT NULL
);

CREATE TABLE sessions (
    token_hash BLOB PRIMARY KEY NOT NULL,
    person_id BIGINT NOT NULL REFERENCES people (id) ON DELETE CASCADE,
    portal_id BIGINT NOT NULL REFERENCES portals (id),
    proof TEXT NOT NULL,
    restricted BOOLEAN NOT NULL,
    awaiting_factor BOOLEAN NOT NULL,
    second_factor BOOLEAN NOT NULL,
    browser TEXT NOT NULL,
    address TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    last_seen_at BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX sessions_by_person ON sessions (person_id);
CREATE INDEX sessions_by_expiry ON sessions (expires_at);

CREATE TABLE throttles (
    digest BLOB PRIMARY KEY NOT NULL,
    hits BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX throttles_by_expiry ON throttles (expires_at);

-- Outside the event chain: repeats are coalesced and the table is capped.
CREATE TABLE sign_ins (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
    at BIGINT NOT NULL,
    portal_id BIGINT NOT NULL,
    person_id BIGINT,
    typed_id TEXT NOT NULL,
    alternate BOOLEAN NOT NULL,
    address TEXT NOT NULL,
    status TEXT NOT NULL,
    failures BIGINT NOT NULL,
    previous_at BIGINT,
    repeats BIGINT NOT NULL
);
CREATE INDEX sign_ins_by_person ON sign_ins (person_id, id);
CREATE INDEX sign_ins_by_portal ON sign_ins (portal_id, id);
CREATE INDEX sign_ins_by_address ON sign_ins (address, at);

-- No foreign keys: an event outlives what it names.
CREATE TABLE events (
    seq BIGINT PRIMARY KEY NOT NULL,
    at BIGINT NOT NULL,
    kind TEXT NOT NULL,
    portal_id BIGINT NOT NULL,
    actor_id BIGINT,
    subject_kind TEXT NOT NULL,
    subject_id BIGINT NOT NULL,
    app_id BIGINT,
    details TEXT NOT NULL,
    salt BLOB NOT NULL,
    digest BLOB NOT NULL,
    key_id TEXT NOT NULL,
    mac BLOB NOT NULL
);
CREATE INDEX events_by_subject ON events (subject_kind, subject_id, seq);
CREATE INDEX events_by_portal ON events (portal_id, seq);
CREATE INDEX events_by_app ON events (app_id, seq);

CREATE TABLE outbox (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
    portal_id BIGINT NOT NULL REFERENCES portals (id),
    uid TEXT NOT NULL,
    recipient TEXT NOT NULL,
    subject TEXT NOT NULL,
    sealed_body BLOB,
    key_id TEXT NOT NULL,
    status TEXT NOT NULL,
    attempts BIGINT NOT NULL DEFAULT 0,
    last_error TEXT NOT NULL DEFAULT '',
    created_at BIGINT NOT NULL,
    next_attempt_at BIGINT NOT NULL
);
CREATE INDEX outbox_due ON outbox (status, next_attempt_at, id);
CREATE INDEX outbox_by_portal ON outbox (portal_id, id);
CREATE INDEX outbox_by_age ON outbox (created_at);

-- Every installation has these, each as row 1 of its table.
INSERT INTO directories (slug) VALUES ('default');
INSERT INTO units (directory_id, slug, name, policy) VALUES (1, 'default', 'Everyone', '{}');
INSERT INTO portals (directory_id, slug, name, registration, registration_domains, trusted_domains, time_zone)
VALUES (1, 'default', 'Portico', 'approval', '', '', 'UTC');
