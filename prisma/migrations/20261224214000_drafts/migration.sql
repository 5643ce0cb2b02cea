-- Earlier releases: cannot run
-- Their backups would leave out the triggers that keep links to unpublished records whole.
CREATE TABLE "snapline"."drafts" (
    "resource_uid" TEXT NOT NULL,
    "record_id" TEXT NOT NULL,
    "is_live" BOOLEAN NOT NULL,
    "changes" JSONB NOT NULL,
    "base" JSONB NOT NULL,
    "last_live" JSONB,
    "mentions" JSONB NOT NULL,
    "actor" JSONB NOT NULL,
    "updated_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "drafts_pkey" PRIMARY KEY ("resource_uid","record_id")
);

CREATE TABLE "snapline"."releases" (
    "id" UUID NOT NULL,
    "name" TEXT,
    "status" TEXT NOT NULL,
    "items" JSONB NOT NULL,
    "at" TIMESTAMPTZ(3),
    "error" JSONB,
    "created_by" JSONB NOT NULL,
    "published_by" JSONB,
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "releases_pkey" PRIMARY KEY ("id")
);

CREATE INDEX "releases_status_at_idx" ON "snapline"."releases" ("status", "at");

CREATE TABLE "snapline"."schedules" (
    "name" TEXT NOT NULL,
    "timing" TEXT NOT NULL,
    "next_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "schedules_pkey" PRIMARY KEY ("name")
);

-- Keeps a resource's table of ids in step with its live records, whoever writes them. The argument
-- is the resource's uid. The id of a record that is only a draft is taken, and outlasts its row.
CREATE FUNCTION "snapline"."keep_record_ids"() RETURNS TRIGGER
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog AS $$
DECLARE
    ids CONSTANT TEXT := format('snapline.%I', 'record_ids__' || TG_ARGV[0]);
BEGIN
    IF TG_OP = 'INSERT' THEN
        EXECUTE format('INSERT INTO %s VALUES ($1) ON CONFLICT DO NOTHING', ids) USING NEW.id;
        IF EXISTS (SELECT FROM snapline.drafts WHERE resource_uid = TG_ARGV[0] AND record_id = NEW.id::text AND NOT is_live) THEN
            RAISE unique_violation USING MESSAGE = 'A draft has this id.', CONSTRAINT = 'pk__' || TG_ARGV[0];
        END IF;
        RETURN NEW;
    END IF;
    DELETE FROM snapline.drafts WHERE resource_uid = TG_ARGV[0] AND record_id = OLD.id::text AND is_live;
    IF NOT EXISTS (SELECT FROM snapline.drafts WHERE resource_uid = TG_ARGV[0] AND record_id = OLD.id::text) THEN
        EXECUTE format('DELETE FROM %s WHERE id = $1', ids) USING OLD.id;
    END IF;
    RETURN NULL;
END $$;
