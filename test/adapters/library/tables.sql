create type "Genre" as enum ('poetry', 'novel', 'Essay');
create table "Writer" (
  id text primary key, name text not null unique,
  "createdAt" timestamp(3) not null, "updatedAt" timestamp(3) not null
);
create table "Topic" (
  id text primary key, label text,
  "createdAt" timestamp(3) not null, "updatedAt" timestamp(3) not null
);
create table books (
  id serial primary key, title text collate "und-x-icu" not null, isbn text constraint one_isbn unique,
  summary text, pages double precision, price decimal(65, 30), "inPrint" boolean, released_on date,
  "checkedAt" timestamp(3), genre "Genre", details jsonb, keywords text[],
  "writerId" text references "Writer" on delete set null,
  "createdAt" timestamp(3) not null, "updatedAt" timestamp(3) not null,
  unique (title, released_on)
);
create table "_BookToTopic" (
  "A" integer references books on delete cascade, "B" text references "Topic" on delete cascade,
  primary key ("A", "B")
);
create table "Shelf" (
  id bigserial primary key, code varchar(8) not null unique check (code <> 'bad'), note text not null,
  sizes integer[], extras jsonb not null, secret text, photo bytea,
  "parentId" bigint references "Shelf" on delete cascade
);
