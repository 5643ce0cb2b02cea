CREATE TABLE "snapline"."project_runs" (
    "name" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    CONSTRAINT "project_runs_pkey" PRIMARY KEY ("name")
);
