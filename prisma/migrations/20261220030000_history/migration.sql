ALTER TABLE "snapline"."events" ADD COLUMN "deletion_id" UUID;

-- Partial, so that it costs creates and updates nothing.
CREATE INDEX "events_deletion_id_seq_idx" ON "snapline"."events" ("deletion_id", "seq")
    WHERE "deletion_id" IS NOT NULL;

CREATE TABLE "snapline"."trash" (
    "event_seq" BIGINT NOT NULL,
    "resource_uid" TEXT NOT NULL,
    "deletion_id" UUID NOT NULL,
    CONSTRAINT "trash_pkey" PRIMARY KEY ("event_seq"),
    CONSTRAINT "trash_event_seq_fkey" FOREIGN KEY ("event_seq")
        REFERENCES "snapline"."events" ("seq") ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE INDEX "trash_resource_uid_event_seq_idx" ON "snapline"."trash" ("resource_uid", "event_seq");
CREATE INDEX "trash_deletion_id_idx" ON "snapline"."trash" ("deletion_id");
