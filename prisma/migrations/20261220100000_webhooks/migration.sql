CREATE TABLE "snapline"."webhooks" (
    "id" UUID NOT NULL DEFAULT gen_random_uuid(),
    "name" TEXT,
    "url" TEXT NOT NULL,
    "patterns" JSONB NOT NULL,
    "headers" JSONB NOT NULL,
    "enabled" BOOLEAN NOT NULL,
    "secret" TEXT NOT NULL,
    "previous_secret" TEXT,
    "previous_secret_expires_at" TIMESTAMPTZ(3),
    "feed_epoch" UUID NOT NULL,
    "feed_index" BIGINT NOT NULL,
    "missed_events_at" TIMESTAMPTZ(3),
    "outages" INTEGER NOT NULL DEFAULT 0,
    "resting_until" TIMESTAMPTZ(3),
    "lease" UUID,
    "leased_until" TIMESTAMPTZ(3),
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "updated_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    CONSTRAINT "webhooks_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "snapline"."webhook_deliveries" (
    "seq" BIGSERIAL NOT NULL,
    "id" UUID NOT NULL DEFAULT gen_random_uuid(),
    "webhook_id" UUID NOT NULL,
    "type" TEXT NOT NULL,
    "record_id" TEXT,
    "body" TEXT NOT NULL,
    "status" TEXT NOT NULL DEFAULT 'pending',
    "tries" INTEGER NOT NULL DEFAULT 0,
    "attempts" JSONB NOT NULL DEFAULT '[]',
    "next_attempt_at" TIMESTAMPTZ(3) DEFAULT CURRENT_TIMESTAMP,
    "finished_at" TIMESTAMPTZ(3),
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    CONSTRAINT "webhook_deliveries_pkey" PRIMARY KEY ("seq"),
    CONSTRAINT "webhook_deliveries_webhook_id_fkey" FOREIGN KEY ("webhook_id")
        REFERENCES "snapline"."webhooks" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE UNIQUE INDEX "webhook_deliveries_id_key" ON "snapline"."webhook_deliveries" ("id");
CREATE INDEX "webhook_deliveries_webhook_id_seq_idx" ON "snapline"."webhook_deliveries" ("webhook_id", "seq");
CREATE INDEX "webhook_deliveries_webhook_id_status_next_attempt_at_idx"
    ON "snapline"."webhook_deliveries" ("webhook_id", "status", "next_attempt_at");
CREATE INDEX "webhook_deliveries_finished_at_idx" ON "snapline"."webhook_deliveries" ("finished_at");
