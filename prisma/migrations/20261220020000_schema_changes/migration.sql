ALTER TABLE "snapline"."catalog_state" ADD COLUMN "oldest_readable" INTEGER NOT NULL DEFAULT 0;

ALTER TABLE "snapline"."resource_versions"
    ADD COLUMN "steps" JSONB NOT NULL DEFAULT '[]',
    ADD COLUMN "conversions" JSONB NOT NULL DEFAULT '{}',
    ADD COLUMN "duration_ms" INTEGER NOT NULL DEFAULT 0;

CREATE TABLE "snapline"."removals" (
    "id" UUID NOT NULL,
    "kind" TEXT NOT NULL,
    "resource_uid" TEXT NOT NULL,
    "resource_name" TEXT NOT NULL,
    "field_uid" TEXT,
    "field_name" TEXT,
    "rows" INTEGER NOT NULL,
    "snapshot" JSONB NOT NULL,
    "last_id" BIGINT,
    "actor" JSONB NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    CONSTRAINT "removals_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "snapline"."removed_values" (
    "removal_id" UUID NOT NULL,
    "record_id" TEXT NOT NULL,
    "value" JSONB NOT NULL,
    "replacement" JSONB,
    CONSTRAINT "removed_values_pkey" PRIMARY KEY ("removal_id", "record_id"),
    CONSTRAINT "removed_values_removal_id_fkey" FOREIGN KEY ("removal_id")
        REFERENCES "snapline"."removals" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- Every read calls this. After a swap, a statement from an older catalog is still valid SQL, and
-- would show one field's values under another's name and rules.
CREATE FUNCTION "snapline"."require_readable"(catalog_version INTEGER) RETURNS BOOLEAN
LANGUAGE plpgsql STABLE PARALLEL SAFE AS $$
BEGIN
    PERFORM FROM "snapline"."catalog_state" WHERE "oldest_readable" > catalog_version;
    IF FOUND THEN
        RAISE EXCEPTION 'the definition has changed' USING ERRCODE = 'SL001';
    END IF;
    RETURN TRUE;
END $$;
