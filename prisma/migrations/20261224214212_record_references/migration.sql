-- Earlier releases: cannot run
-- They would delete a record that a value refers to, and cannot read a definition with inner fields.
CREATE TABLE "snapline"."record_references" (
    "reference" TEXT NOT NULL,
    "record_id" TEXT NOT NULL,
    "target_id" TEXT NOT NULL,

    CONSTRAINT "record_references_pkey" PRIMARY KEY ("reference","record_id","target_id")
);

CREATE INDEX "record_references_reference_target_id_idx" ON "snapline"."record_references"("reference", "target_id");
