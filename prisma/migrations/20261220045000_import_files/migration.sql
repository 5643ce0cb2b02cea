CREATE TABLE "snapline"."import_files" (
    "id" UUID NOT NULL,
    "owner" TEXT NOT NULL,
    "filename" TEXT NOT NULL,
    "size" BIGINT NOT NULL,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,
    CONSTRAINT "import_files_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "snapline"."import_parts" (
    "file_id" UUID NOT NULL,
    "position" INTEGER NOT NULL,
    "content" BYTEA NOT NULL,
    CONSTRAINT "import_parts_pkey" PRIMARY KEY ("file_id", "position"),
    CONSTRAINT "import_parts_file_id_fkey" FOREIGN KEY ("file_id")
        REFERENCES "snapline"."import_files" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);
