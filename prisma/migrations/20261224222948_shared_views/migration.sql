-- Earlier releases: can run

-- CreateTable
CREATE TABLE "snapline"."shared_views" (
    "id" UUID NOT NULL,
    "roles" JSONB NOT NULL,
    "content" JSONB NOT NULL,
    "created_at" TIMESTAMPTZ(6) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "shared_views_pkey" PRIMARY KEY ("id")
);
