ALTER TABLE apps ADD COLUMN forward_auth BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE apps ADD COLUMN sign_on TEXT NOT NULL DEFAULT '{}';
-- The application that asked, for an attempt that came through the Directory API.
ALTER TABLE sign_ins ADD COLUMN application TEXT NOT NULL DEFAULT '';

CREATE TABLE api_tokens (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
    token_hash BLOB NOT NULL UNIQUE,
    app_id BIGINT NOT NULL REFERENCES apps (id) ON DELETE CASCADE,
    name TEXT NOT NULL,
    scopes TEXT NOT NULL,
    created_by TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    expires_at BIGINT,
    used_at BIGINT
);
CREATE INDEX api_tokens_by_app ON api_tokens (app_id);

-- Single-use codes that carry a session from the portal to an application.
CREATE TABLE sign_on_codes (
    code_hash BLOB PRIMARY KEY NOT NULL,
    purpose TEXT NOT NULL,
    session_hash BLOB NOT NULL REFERENCES sessions (token_hash) ON DELETE CASCADE,
    app_id BIGINT NOT NULL REFERENCES apps (id) ON DELETE CASCADE,
    state TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX sign_on_codes_by_session ON sign_on_codes (session_hash);

-- What the cookie on an application's host names.
CREATE TABLE passes (
    token_hash BLOB PRIMARY KEY NOT NULL,
    session_hash BLOB NOT NULL REFERENCES sessions (token_hash) ON DELETE CASCADE,
    app_id BIGINT NOT NULL REFERENCES apps (id) ON DELETE CASCADE,
    created_at BIGINT NOT NULL
);
CREATE INDEX passes_by_session ON passes (session_hash);
CREATE INDEX passes_by_app ON passes (app_id);

-- Sign-ins through the Directory API. One that began with a password has no session.
CREATE TABLE sign_in_tokens (
    digest BLOB PRIMARY KEY NOT NULL,
    app_id BIGINT NOT NULL REFERENCES apps (id) ON DELETE CASCADE,
    person_id BIGINT NOT NULL REFERENCES people (id) ON DELETE CASCADE,
    session_hash BLOB REFERENCES sessions (token_hash) ON DELETE CASCADE,
    second_factor BOOLEAN NOT NULL,
    created_at BIGINT NOT NULL,
    last_seen_at BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX sign_in_tokens_by_person ON sign_in_tokens (person_id);
CREATE INDEX sign_in_tokens_by_session ON sign_in_tokens (session_hash);
CREATE INDEX sign_in_tokens_by_expiry ON sign_in_tokens (expires_at);

-- With no person, it is the application's shared account.
CREATE TABLE credentials (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
    app_id BIGINT NOT NULL REFERENCES apps (id) ON DELETE CASCADE,
    person_id BIGINT REFERENCES people (id) ON DELETE CASCADE,
    origin TEXT NOT NULL,
    sealed BLOB NOT NULL,
    key_id TEXT NOT NULL,
    saved_at BIGINT NOT NULL,
    UNIQUE (app_id, person_id)
);
CREATE INDEX credentials_by_person ON credentials (person_id);

-- Denied checks. Outside the event chain: repeats are coalesced and the table is capped.
CREATE TABLE denials (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
    at BIGINT NOT NULL,
    app_id BIGINT,
    reason TEXT NOT NULL,
    login_id TEXT NOT NULL,
    target TEXT NOT NULL,
    repeats BIGINT NOT NULL
);
CREATE INDEX denials_by_app ON denials (app_id, id);
