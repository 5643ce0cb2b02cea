CREATE TABLE "snapline"."passwords" (
    "user_id" UUID NOT NULL,
    "hash" TEXT NOT NULL,

    CONSTRAINT "passwords_pkey" PRIMARY KEY ("user_id")
);

CREATE TABLE "snapline"."sessions" (
    "id" UUID NOT NULL DEFAULT gen_random_uuid(),
    "user_id" UUID NOT NULL,
    "cookie_hash" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "sessions_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "snapline"."refresh_tokens" (
    "hash" TEXT NOT NULL,
    "session_id" UUID NOT NULL,
    "used" BOOLEAN NOT NULL DEFAULT false,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "refresh_tokens_pkey" PRIMARY KEY ("hash")
);

CREATE TABLE "snapline"."email_tokens" (
    "hash" TEXT NOT NULL,
    "user_id" UUID NOT NULL,
    "purpose" TEXT NOT NULL,
    "email" TEXT NOT NULL,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "email_tokens_pkey" PRIMARY KEY ("hash")
);

CREATE TABLE "snapline"."outside_accounts" (
    "issuer" TEXT NOT NULL,
    "subject" TEXT NOT NULL,
    "user_id" UUID NOT NULL,
    "role" TEXT,
    "issued_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "outside_accounts_pkey" PRIMARY KEY ("issuer","subject")
);

CREATE TABLE "snapline"."identity_changes" (
    "transaction_id" BIGINT NOT NULL,
    "user_id" UUID NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "identity_changes_pkey" PRIMARY KEY ("transaction_id","user_id")
);

CREATE TABLE "snapline"."throttles" (
    "key" TEXT NOT NULL,
    "count" INTEGER NOT NULL,
    "resets_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "throttles_pkey" PRIMARY KEY ("key")
);

CREATE TABLE "snapline"."api_keys" (
    "id" UUID NOT NULL DEFAULT gen_random_uuid(),
    "user_id" UUID NOT NULL,
    "name" TEXT,
    "hash" TEXT NOT NULL,
    "start" TEXT NOT NULL,
    "previous_hash" TEXT,
    "previous_expires_at" TIMESTAMPTZ(3),
    "enabled" BOOLEAN NOT NULL,
    "scope" JSONB,
    "metadata" JSONB,
    "expires_at" TIMESTAMPTZ(3),
    "rate_limit_enabled" BOOLEAN NOT NULL,
    "rate_limit_max" INTEGER,
    "rate_limit_time_window" DOUBLE PRECISION,
    "refill_interval" DOUBLE PRECISION,
    "refill_amount" INTEGER,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "updated_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "api_keys_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "snapline"."key_usage" (
    "key_id" UUID NOT NULL,
    "request_count" BIGINT NOT NULL DEFAULT 0,
    "last_request" TIMESTAMPTZ(3),
    "used" INTEGER NOT NULL DEFAULT 0,
    "window_start" BIGINT NOT NULL DEFAULT 0,
    "refilled_at" BIGINT NOT NULL DEFAULT 0,

    CONSTRAINT "key_usage_pkey" PRIMARY KEY ("key_id")
);

CREATE UNIQUE INDEX "sessions_cookie_hash_key" ON "snapline"."sessions"("cookie_hash");

CREATE INDEX "sessions_user_id_idx" ON "snapline"."sessions"("user_id");

CREATE INDEX "refresh_tokens_session_id_idx" ON "snapline"."refresh_tokens"("session_id");

CREATE INDEX "email_tokens_user_id_idx" ON "snapline"."email_tokens"("user_id");

CREATE INDEX "outside_accounts_user_id_idx" ON "snapline"."outside_accounts"("user_id");

CREATE UNIQUE INDEX "api_keys_hash_key" ON "snapline"."api_keys"("hash");

CREATE UNIQUE INDEX "api_keys_previous_hash_key" ON "snapline"."api_keys"("previous_hash");

CREATE INDEX "api_keys_user_id_idx" ON "snapline"."api_keys"("user_id");

ALTER TABLE "snapline"."passwords" ADD CONSTRAINT "passwords_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "snapline"."users"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "snapline"."sessions" ADD CONSTRAINT "sessions_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "snapline"."users"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "snapline"."refresh_tokens" ADD CONSTRAINT "refresh_tokens_session_id_fkey" FOREIGN KEY ("session_id") REFERENCES "snapline"."sessions"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "snapline"."email_tokens" ADD CONSTRAINT "email_tokens_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "snapline"."users"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "snapline"."outside_accounts" ADD CONSTRAINT "outside_accounts_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "snapline"."users"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "snapline"."api_keys" ADD CONSTRAINT "api_keys_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "snapline"."users"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "snapline"."key_usage" ADD CONSTRAINT "key_usage_key_id_fkey" FOREIGN KEY ("key_id") REFERENCES "snapline"."api_keys"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- Instances cache users, sessions and keys. Triggers also catch cascades and changes made in psql.
-- The argument names the column that holds the user's id.
CREATE FUNCTION "snapline"."note_identity_change"() RETURNS TRIGGER
LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO "snapline"."identity_changes" ("transaction_id", "user_id")
    VALUES (pg_current_xact_id()::text::bigint, (to_jsonb(OLD) ->> TG_ARGV[0])::uuid)
    ON CONFLICT DO NOTHING;
    RETURN NULL;
END $$;

CREATE TRIGGER "note_identity_change" AFTER UPDATE OR DELETE ON "snapline"."users"
    FOR EACH ROW EXECUTE FUNCTION "snapline"."note_identity_change"('id');
CREATE TRIGGER "note_identity_change" AFTER DELETE ON "snapline"."sessions"
    FOR EACH ROW EXECUTE FUNCTION "snapline"."note_identity_change"('user_id');
CREATE TRIGGER "note_identity_change" AFTER UPDATE OR DELETE ON "snapline"."api_keys"
    FOR EACH ROW EXECUTE FUNCTION "snapline"."note_identity_change"('user_id');
