CREATE TABLE "snapline"."media" (
    "id" UUID NOT NULL DEFAULT gen_random_uuid(),
    "filename" TEXT COLLATE "und-x-icu" NOT NULL,
    "alt" TEXT COLLATE "und-x-icu",
    "url" TEXT COLLATE "und-x-icu",
    "mimeType" TEXT COLLATE "und-x-icu" NOT NULL,
    "size" DOUBLE PRECISION NOT NULL,
    "width" DOUBLE PRECISION,
    "height" DOUBLE PRECISION,
    "originalName" TEXT COLLATE "und-x-icu" NOT NULL,
    "key" TEXT COLLATE "und-x-icu" NOT NULL,
    "variants" JSONB,
    "owner_id" UUID,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "updated_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    CONSTRAINT "pk__media" PRIMARY KEY ("id"),
    CONSTRAINT "link__media_owner" FOREIGN KEY ("owner_id")
        REFERENCES "snapline"."users" ("id") ON DELETE SET NULL DEFERRABLE
);
CREATE UNIQUE INDEX "unique__media_key" ON "snapline"."media" ("key");
CREATE INDEX "search__media_filename" ON "snapline"."media" USING gin ("snapline"."search_words"("filename"));
CREATE INDEX "search__media_alt" ON "snapline"."media" USING gin ("snapline"."search_words"("alt"));
CREATE INDEX "asc__media_filename" ON "snapline"."media" ("filename", "id");
CREATE INDEX "desc__media_filename" ON "snapline"."media" ("filename" DESC, "id");
CREATE INDEX "asc__media_size" ON "snapline"."media" ("size", "id");
CREATE INDEX "desc__media_size" ON "snapline"."media" ("size" DESC, "id");
CREATE INDEX "asc__media_owner" ON "snapline"."media" ("owner_id", "id");
CREATE INDEX "asc__media_created_at" ON "snapline"."media" ("created_at", "id");
CREATE INDEX "desc__media_created_at" ON "snapline"."media" ("created_at" DESC, "id");
CREATE INDEX "asc__media_updated_at" ON "snapline"."media" ("updated_at", "id");

UPDATE "snapline"."catalog_state" SET "version" = "version" + 1;

INSERT INTO "snapline"."resources" ("uid", "name", "key", "table_schema", "revision", "definition")
VALUES ('media', 'media', 'media', 'snapline', (SELECT "version" FROM "snapline"."catalog_state"), '{
    "uid": "media", "name": "media", "version": 1, "idType": "uuid", "displayField": "filename",
    "description": "Uploaded files.", "softDelete": true, "ownerField": "owner_id",
    "fields": [
        {"uid": "filename", "name": "filename", "type": "string", "required": true,
         "sortable": true, "searchable": true, "access": {"create": false},
         "validations": [{"rule": "minLength", "value": 1}, {"rule": "maxLength", "value": 255}]},
        {"uid": "alt", "name": "alt", "type": "string", "searchable": true,
         "description": "What the file shows, for people who cannot see it."},
        {"uid": "url", "name": "url", "type": "string", "contentType": "url",
         "access": {"create": false, "update": false}},
        {"uid": "mime_type", "name": "mimeType", "type": "string", "required": true,
         "access": {"create": false, "update": false}},
        {"uid": "size", "name": "size", "type": "number", "required": true, "sortable": true,
         "access": {"create": false, "update": false}},
        {"uid": "width", "name": "width", "type": "number",
         "access": {"create": false, "update": false}},
        {"uid": "height", "name": "height", "type": "number",
         "access": {"create": false, "update": false}},
        {"uid": "original_name", "name": "originalName", "type": "string", "required": true,
         "access": {"create": false, "update": false}},
        {"uid": "key", "name": "key", "type": "string", "required": true, "unique": true,
         "access": {"create": false, "update": false}},
        {"uid": "variants", "name": "variants", "type": "json",
         "access": {"create": false, "update": false}},
        {"uid": "owner", "name": "owner_id", "type": "relation",
         "relations": {"resource": "users", "type": "many-to-one"},
         "access": {"create": false, "update": false}}
    ]
}');
INSERT INTO "snapline"."resource_versions" ("resource_uid", "version", "definition", "actor")
SELECT "uid", 1, "definition", '{"type": "system"}' FROM "snapline"."resources" WHERE "uid" = 'media';

CREATE TABLE "snapline"."loose_files" (
    "key" TEXT NOT NULL,
    "media_id" UUID NOT NULL,
    "keep_until" TIMESTAMPTZ(3) NOT NULL,
    CONSTRAINT "loose_files_pkey" PRIMARY KEY ("key")
);
