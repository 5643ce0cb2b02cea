CREATE TABLE "snapline"."key_values" (
    "key" TEXT NOT NULL,
    "value" JSONB NOT NULL,
    "expires_at" TIMESTAMPTZ(3),

    CONSTRAINT "key_values_pkey" PRIMARY KEY ("key")
);

CREATE INDEX "key_values_expires_at_idx" ON "snapline"."key_values" ("expires_at");
