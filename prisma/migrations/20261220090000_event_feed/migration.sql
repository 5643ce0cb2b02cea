CREATE INDEX "events_transaction_id_idx" ON "snapline"."events" ("transaction_id");

CREATE TABLE "snapline"."event_feed" (
    "id" BOOLEAN NOT NULL DEFAULT true,
    "epoch" UUID NOT NULL DEFAULT gen_random_uuid(),
    "head" BIGINT NOT NULL DEFAULT 0,
    "finished" INT8MULTIRANGE NOT NULL,
    "events_oid" BIGINT NOT NULL DEFAULT 0,
    "expired_seq" BIGINT NOT NULL DEFAULT 0,
    CONSTRAINT "event_feed_pkey" PRIMARY KEY ("id"),
    CONSTRAINT "event_feed_one_row" CHECK ("id")
);
INSERT INTO "snapline"."event_feed" ("finished") VALUES ('{}');

CREATE TABLE "snapline"."event_runs" (
    "last_index" BIGINT NOT NULL,
    "first_index" BIGINT NOT NULL,
    "first_seq" BIGINT NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    CONSTRAINT "event_runs_pkey" PRIMARY KEY ("last_index")
);

-- The ids of all transactions that have committed or rolled back.
CREATE FUNCTION "snapline"."finished_transactions"() RETURNS INT8MULTIRANGE
LANGUAGE sql STABLE AS $$
    SELECT int8multirange(int8range(0, pg_snapshot_xmax(pg_current_snapshot())::text::bigint))
        - coalesce(range_agg(int8range(running::text::bigint, running::text::bigint, '[]')), '{}')
    FROM pg_snapshot_xip(pg_current_snapshot()) running
$$;

-- Numbers the events of the transactions that have finished since the last call, and gives the end
-- of the feed. It writes nothing when there are none. The planner cannot know how few they are, so
-- it is held to the index, and the offsets keep it to one lookup for each range of ids.
CREATE FUNCTION "snapline"."advance_event_feed"(OUT feed_epoch UUID, OUT feed_head BIGINT)
LANGUAGE plpgsql VOLATILE SET enable_seqscan = off SET jit = off AS $$
DECLARE
    feed RECORD;
    finished_now INT8MULTIRANGE;
    table_oid BIGINT := to_regclass('snapline.events')::oid::bigint;
BEGIN
    SELECT * INTO feed FROM "snapline"."event_feed";
    finished_now := "snapline"."finished_transactions"();
    IF feed.events_oid <> table_oid OR NOT feed.finished <@ finished_now OR EXISTS (
        SELECT FROM unnest(finished_now - feed.finished) ids, LATERAL (
            SELECT FROM "snapline"."events"
            WHERE "transaction_id" >= lower(ids) AND "transaction_id" < upper(ids) OFFSET 0) e
    ) THEN
        SELECT * INTO feed FROM "snapline"."event_feed" FOR UPDATE;
        finished_now := "snapline"."finished_transactions"();
        IF feed.events_oid = table_oid AND feed.finished <@ finished_now THEN
            WITH fresh AS MATERIALIZED (
                SELECT e."seq", feed.head + row_number() OVER (ORDER BY e."seq") AS n
                FROM unnest(finished_now - feed.finished) ids, LATERAL (
                    SELECT "seq" FROM "snapline"."events"
                    WHERE "transaction_id" >= lower(ids) AND "transaction_id" < upper(ids) OFFSET 0) e
            ), runs AS (
                INSERT INTO "snapline"."event_runs" ("last_index", "first_index", "first_seq")
                SELECT max(n), min(n), min("seq") FROM fresh GROUP BY "seq" - n
            )
            UPDATE "snapline"."event_feed"
            SET "head" = "head" + (SELECT count(*) FROM fresh), "finished" = finished_now
            RETURNING * INTO feed;
        ELSE
            -- The table is new, or was copied from a server that counts transactions on its own.
            UPDATE "snapline"."events" SET "transaction_id" = -"transaction_id"
            WHERE "transaction_id" >= (SELECT upper("snapline"."finished_transactions"()));
            DELETE FROM "snapline"."event_runs";
            UPDATE "snapline"."event_feed"
            SET "epoch" = gen_random_uuid(), "head" = 0, "finished" = finished_now, "events_oid" = table_oid
            RETURNING * INTO feed;
        END IF;
    END IF;
    feed_epoch := feed.epoch;
    feed_head := feed.head;
END $$;

SELECT "snapline"."advance_event_feed"();
