-- OpenID Connect: Portico as a provider, and as a client of other providers.

CREATE TABLE oidc_clients (
    app_id BIGINT PRIMARY KEY NOT NULL REFERENCES apps (id) ON DELETE CASCADE,
    portal_id BIGINT NOT NULL REFERENCES portals (id),
    client_id TEXT NOT NULL,
    -- None for a public client.
    secret_hash BLOB,
    service_id BIGINT REFERENCES people (id) ON DELETE SET NULL,
    settings TEXT NOT NULL,
    UNIQUE (portal_id, client_id)
);

CREATE TABLE signing_keys (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
    portal_id BIGINT NOT NULL REFERENCES portals (id),
    algorithm TEXT NOT NULL,
    key_id TEXT NOT NULL,
    sealed BLOB NOT NULL,
    signs_from BIGINT NOT NULL,
    published_until BIGINT NOT NULL
);

-- One code, and every token that descends from it. It outlives its person and session for as long
-- as it takes to tell the application of their end.
CREATE TABLE oidc_families (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
    app_id BIGINT NOT NULL REFERENCES oidc_clients (app_id) ON DELETE CASCADE,
    person_id BIGINT NOT NULL,
    session_hash BLOB REFERENCES sessions (token_hash) ON DELETE SET NULL,
    code_hash BLOB NOT NULL UNIQUE,
    -- Of the part that all its refresh tokens share. None until the code is redeemed.
    handle_hash BLOB UNIQUE,
    terms TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    -- Once it has no session, it is next looked at then.
    due_at BIGINT NOT NULL,
    tries BIGINT NOT NULL
);
CREATE INDEX oidc_families_by_session ON oidc_families (session_hash, due_at);
CREATE INDEX oidc_families_by_person ON oidc_families (person_id);
CREATE INDEX oidc_families_by_app ON oidc_families (app_id);

CREATE TABLE oidc_tokens (
    token_hash BLOB PRIMARY KEY NOT NULL,
    family_id BIGINT NOT NULL REFERENCES oidc_families (id) ON DELETE CASCADE,
    is_refresh BOOLEAN NOT NULL,
    scope TEXT NOT NULL,
    issued_at BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX oidc_tokens_by_family ON oidc_tokens (family_id);
CREATE INDEX oidc_tokens_by_expiry ON oidc_tokens (expires_at);

CREATE TABLE providers (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
    portal_id BIGINT NOT NULL REFERENCES portals (id),
    slug TEXT NOT NULL,
    settings TEXT NOT NULL,
    key_id TEXT NOT NULL,
    sealed_secret BLOB NOT NULL,
    UNIQUE (portal_id, slug)
);

CREATE TABLE identities (
    directory_id BIGINT NOT NULL REFERENCES directories (id),
    issuer TEXT NOT NULL,
    subject TEXT NOT NULL,
    person_id BIGINT NOT NULL REFERENCES people (id) ON DELETE CASCADE,
    linked_at BIGINT NOT NULL,
    PRIMARY KEY (directory_id, issuer, subject),
    UNIQUE (person_id, issuer)
);

-- How long before a session began its person last proved who they are, at their provider.
ALTER TABLE sessions ADD COLUMN proof_age BIGINT NOT NULL DEFAULT 0;
