-- Earlier releases: cannot run
-- They would not list the files that a text shows, and would keep replaced files for ever.
ALTER TABLE "snapline"."loose_files" ADD COLUMN "size" INTEGER;

UPDATE "snapline"."catalog_state" SET "version" = "version" + 1;

-- A field that a user has added to media keeps its name, and the new one is numbered.
DO $$
DECLARE
    fields JSONB := (SELECT definition -> 'fields' FROM snapline.resources WHERE uid = 'media');
    field JSONB;
    free TEXT;
    attempt INTEGER;
BEGIN
    FOR field IN SELECT jsonb_array_elements('[
        {"uid": "media_folder", "name": "folder", "type": "string", "sortable": true,
         "description": "Folders within folders are joined by slashes, as in blog/2026.",
         "validations": [{"rule": "maxLength", "value": 255}, {"rule": "regex", "pattern": "^[^/]+(/[^/]+)*$"}]},
        {"uid": "focal_x", "name": "focalX", "type": "number",
         "description": "The point that a crop keeps in view, from 0 at the left to 1 at the right.",
         "validations": [{"rule": "minValue", "value": 0}, {"rule": "maxValue", "value": 1}]},
        {"uid": "focal_y", "name": "focalY", "type": "number",
         "description": "The same point, from 0 at the top to 1 at the bottom.",
         "validations": [{"rule": "minValue", "value": 0}, {"rule": "maxValue", "value": 1}]}
    ]') LOOP
        free := field ->> 'name';
        attempt := 1;
        -- A relation in folder_id goes by the name folder.
        WHILE EXISTS (
            SELECT FROM jsonb_array_elements(fields) f
            WHERE lower(free) IN (lower(f ->> 'name'), lower(f -> 'relations' ->> 'name'))
                OR f ->> 'type' IN ('relation', 'file') AND lower(f ->> 'name') IN (lower(free) || '_id', lower(free) || 'id')
        ) OR EXISTS (
            SELECT FROM pg_attribute WHERE attrelid = 'snapline.media'::regclass AND attname = free
        ) OR EXISTS (
            SELECT FROM snapline.resources r, jsonb_array_elements(r.definition -> 'fields') f
            WHERE (f ->> 'type' = 'file' OR lower(f -> 'relations' ->> 'resource') = 'media')
                AND lower(coalesce(f -> 'relations' ->> 'inverse', r.name)) = lower(free)
        ) LOOP
            attempt := attempt + 1;
            free := (field ->> 'name') || '_' || attempt;
        END LOOP;
        fields := fields || jsonb_set(field, '{name}', to_jsonb(free));
        IF field ->> 'type' = 'number' THEN
            EXECUTE format('ALTER TABLE snapline.media ADD COLUMN %I DOUBLE PRECISION', free);
        ELSE
            EXECUTE format('ALTER TABLE snapline.media ADD COLUMN %I TEXT COLLATE "und-x-icu"', free);
            EXECUTE format('CREATE INDEX "asc__media_media_folder" ON snapline.media (%I, id)', free);
            EXECUTE format('CREATE INDEX "desc__media_media_folder" ON snapline.media (%I DESC NULLS LAST, id)', free);
        END IF;
    END LOOP;

    UPDATE snapline.resources
    SET definition = definition || jsonb_build_object('fields', fields, 'version', (definition ->> 'version')::integer + 1),
        revision = (SELECT version FROM snapline.catalog_state)
    WHERE uid = 'media';
    INSERT INTO snapline.resource_versions (resource_uid, version, definition, actor)
    SELECT uid, (definition ->> 'version')::integer, definition, '{"type": "system"}'
    FROM snapline.resources WHERE uid = 'media';
END $$;

-- Lists the files that stored rich text and Markdown show already.
DO $$
DECLARE
    held RECORD;
BEGIN
    FOR held IN
        SELECT r.uid || '.' || (f ->> 'uid') || '.media.loose' AS reference, r.table_schema, r.name, f ->> 'name' AS field
        FROM snapline.resources r, jsonb_array_elements(r.definition -> 'fields') f
        WHERE f ->> 'type' IN ('string', 'text') AND f ->> 'contentType' IN ('richtext', 'markdown', 'html')
            AND EXISTS (
                SELECT FROM information_schema.columns c
                WHERE (c.table_schema::text, c.table_name::text, c.column_name::text) = (r.table_schema, r.name, f ->> 'name'))
    LOOP
        EXECUTE format(
            'INSERT INTO snapline.record_references (reference, record_id, target_id)
             SELECT $1, t.id::text, m[1] FROM %I.%I t, regexp_matches(t.%I COLLATE "C", $2, ''g'') m
             ON CONFLICT DO NOTHING',
            held.table_schema, held.name, held.field)
        USING held.reference, '/(?:api|v1)/media/([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})/_file';
    END LOOP;
END $$;
