-- Earlier releases: cannot run
-- They do not know a translation's column, and would leave it behind when they change its field.
ALTER TABLE "snapline"."catalog_state" ADD COLUMN "locales" JSONB NOT NULL DEFAULT '[]';
