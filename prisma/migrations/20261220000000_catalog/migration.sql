CREATE SCHEMA IF NOT EXISTS "snapline";

CREATE TABLE "snapline"."catalog_state" (
    "id" INTEGER NOT NULL,
    "version" INTEGER NOT NULL,
    CONSTRAINT "catalog_state_pkey" PRIMARY KEY ("id")
);
INSERT INTO "snapline"."catalog_state" VALUES (1, 1);

CREATE TABLE "snapline"."resources" (
    "uid" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "key" TEXT NOT NULL,
    "table_schema" TEXT NOT NULL,
    "definition" JSONB NOT NULL,
    "revision" INTEGER NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    CONSTRAINT "resources_pkey" PRIMARY KEY ("uid")
);
CREATE UNIQUE INDEX "resources_key_key" ON "snapline"."resources" ("key");

CREATE TABLE "snapline"."resource_versions" (
    "resource_uid" TEXT NOT NULL,
    "version" INTEGER NOT NULL,
    "definition" JSONB NOT NULL,
    "actor" JSONB NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    CONSTRAINT "resource_versions_pkey" PRIMARY KEY ("resource_uid", "version")
);

CREATE TABLE "snapline"."roles" (
    "name" TEXT NOT NULL,
    "description" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    CONSTRAINT "roles_pkey" PRIMARY KEY ("name")
);
INSERT INTO "snapline"."roles" ("name", "description") VALUES
    ('admin', 'May do everything.'),
    ('public', 'Callers without credentials. What this role may do, everyone may.'),
    ('user', 'People who have signed up.');

CREATE TABLE "snapline"."permissions" (
    "resource_uid" TEXT NOT NULL,
    "permissions" JSONB NOT NULL,
    CONSTRAINT "permissions_pkey" PRIMARY KEY ("resource_uid"),
    CONSTRAINT "permissions_resource_uid_fkey" FOREIGN KEY ("resource_uid")
        REFERENCES "snapline"."resources" ("uid") ON DELETE CASCADE ON UPDATE CASCADE
);

CREATE TABLE "snapline"."events" (
    "seq" BIGSERIAL NOT NULL,
    "id" UUID NOT NULL DEFAULT gen_random_uuid(),
    "transaction_id" BIGINT NOT NULL DEFAULT pg_current_xact_id()::text::bigint,
    "resource_uid" TEXT NOT NULL,
    "resource_version" INTEGER NOT NULL,
    "record_id" TEXT NOT NULL,
    "type" TEXT NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "actor" JSONB NOT NULL,
    "old" JSONB,
    "new" JSONB,
    "changes" JSONB NOT NULL,
    CONSTRAINT "events_pkey" PRIMARY KEY ("seq")
);
CREATE INDEX "events_resource_uid_record_id_seq_idx"
    ON "snapline"."events" ("resource_uid", "record_id", "seq");

CREATE TABLE "snapline"."users" (
    "id" UUID NOT NULL,
    "email" TEXT COLLATE "und-x-icu" NOT NULL,
    "role" TEXT COLLATE "und-x-icu" NOT NULL,
    "emailVerified" BOOLEAN NOT NULL,
    "disabled" BOOLEAN NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "updated_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    CONSTRAINT "pk__users" PRIMARY KEY ("id"),
    CONSTRAINT "role__users" FOREIGN KEY ("role")
        REFERENCES "snapline"."roles" ("name") ON DELETE RESTRICT ON UPDATE CASCADE
);
CREATE UNIQUE INDEX "unique__users_email" ON "snapline"."users" ("email");
CREATE INDEX "users_role_idx" ON "snapline"."users" ("role");

INSERT INTO "snapline"."resources" ("uid", "name", "key", "table_schema", "revision", "definition")
VALUES ('users', 'users', 'users', 'snapline', 1, '{
    "uid": "users", "name": "users", "version": 1, "idType": "uuid", "displayField": "email",
    "description": "The people who can sign in.",
    "fields": [
        {"uid": "email", "name": "email", "type": "string", "required": true, "unique": true,
         "sortable": true, "searchable": true, "contentType": "email"},
        {"uid": "role", "name": "role", "type": "string", "required": true, "sortable": true,
         "defaultValue": "user"},
        {"uid": "email_verified", "name": "emailVerified", "type": "boolean", "required": true,
         "defaultValue": false},
        {"uid": "disabled", "name": "disabled", "type": "boolean", "required": true,
         "defaultValue": false}
    ]
}');
INSERT INTO "snapline"."resource_versions" ("resource_uid", "version", "definition", "actor")
SELECT "uid", 1, "definition", '{"type": "system"}' FROM "snapline"."resources";

-- Every write calls this while it holds its table's lock. Being volatile, it sees a schema change
-- that committed while the write was waiting for that lock.
CREATE FUNCTION "snapline"."require_revision"(resource_uid TEXT, expected INTEGER) RETURNS BOOLEAN
LANGUAGE plpgsql VOLATILE AS $$
BEGIN
    PERFORM FROM "snapline"."resources" WHERE "uid" = resource_uid AND "revision" = expected;
    IF NOT FOUND THEN
        RAISE EXCEPTION 'the definition has changed' USING ERRCODE = 'SL001';
    END IF;
    RETURN TRUE;
END $$;

-- The words of a text, without case or accents. It needs no extension, and lib/query/search.ts
-- must split text in the same way. The high cost steers the planner to the index.
CREATE FUNCTION "snapline"."search_words"(source TEXT) RETURNS TSVECTOR
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE COST 5000 AS $$
DECLARE
    folded TEXT COLLATE "C" := left(source, 100000);
BEGIN
    IF octet_length(folded) = length(folded) THEN
        folded := lower(folded);
    ELSE
        folded := lower(left(normalize(folded, NFKD), 100000) COLLATE "und-x-icu");
        folded := regexp_replace(folded, '[\u0300-\u036f]', '', 'g');
        folded := translate(folded, 'øłđðħıς', 'olddhiσ');
        folded := replace(replace(replace(folded, 'ß', 'ss'), 'æ', 'ae'), 'œ', 'oe');
        folded := regexp_replace(folded, '([\u3041-\u30ff\u3400-\u9fff])', ' \1 ', 'g');
    END IF;
    RETURN array_to_tsvector(ARRAY(
        SELECT left(word, 64)
        FROM regexp_split_to_table(folded, '[^0-9a-z\u00df-\u00f6\u00f8-\u1fff\u3041-\U0001efff\U00020000-\U0003ffff]+') AS word
        WHERE word <> ''
    ));
END $$;

CREATE INDEX "search__users_email" ON "snapline"."users" USING gin ("snapline"."search_words"("email"));
