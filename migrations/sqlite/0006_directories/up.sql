-- Other directories: an LDAP server as a source, and applications that are sent their people.

CREATE TABLE sources (
    directory_id BIGINT PRIMARY KEY NOT NULL REFERENCES directories (id),
    settings TEXT NOT NULL,
    key_id TEXT NOT NULL,
    sealed_password BLOB NOT NULL,
    -- What its sync is asked to do, is doing and last did.
    state TEXT NOT NULL
);

-- These outlive the source, so that setting it up again brings its people back.
CREATE TABLE sourced_people (
    person_id BIGINT PRIMARY KEY NOT NULL REFERENCES people (id) ON DELETE CASCADE,
    directory_id BIGINT NOT NULL REFERENCES directories (id),
    -- The bytes of entryUUID or objectGUID, in hexadecimal.
    entry_id TEXT NOT NULL,
    UNIQUE (directory_id, entry_id)
);

ALTER TABLE groups ADD COLUMN entry_id TEXT;
CREATE UNIQUE INDEX groups_by_entry ON groups (directory_id, entry_id);
ALTER TABLE groups ADD COLUMN external_id TEXT NOT NULL DEFAULT '';

CREATE TABLE scim_targets (
    app_id BIGINT PRIMARY KEY NOT NULL REFERENCES apps (id) ON DELETE CASCADE,
    url TEXT NOT NULL,
    key_id TEXT NOT NULL,
    sealed_token BLOB NOT NULL,
    -- The last event that has been followed.
    position BIGINT NOT NULL,
    -- When everyone is next compared.
    review_at BIGINT NOT NULL,
    -- No node calls it before then: one is at work, or it failed.
    resting_until BIGINT NOT NULL,
    failures BIGINT NOT NULL,
    error TEXT NOT NULL
);

-- One outlives its person for as long as it takes to tell the application of their end.
CREATE TABLE scim_accounts (
    app_id BIGINT NOT NULL REFERENCES scim_targets (app_id) ON DELETE CASCADE,
    person_id BIGINT NOT NULL,
    remote_id TEXT NOT NULL,
    -- Of what the application was last sent.
    digest TEXT NOT NULL,
    active BOOLEAN NOT NULL,
    -- None while nothing is waiting to be sent.
    due_at BIGINT,
    tries BIGINT NOT NULL,
    error TEXT NOT NULL,
    PRIMARY KEY (app_id, person_id)
);
CREATE INDEX scim_accounts_by_due ON scim_accounts (app_id, due_at);
CREATE INDEX scim_accounts_by_remote_id ON scim_accounts (app_id, remote_id);
