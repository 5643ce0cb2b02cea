create schema billing;
create type role as enum ('owner', 'guest');
create table people (
  person_id serial primary key, email text not null unique, name text, flags jsonb, key bytea,
  address inet, legacy text, created_at timestamptz(6), updated_at timestamptz(6)
);
create table "Team" (id text primary key, seats smallint not null, "createdDate" timestamp(3) not null);
create table "Member" (
  team_id text references "Team" on delete cascade, person_id integer references people on delete cascade,
  role role not null, visits integer not null, primary key (team_id, person_id)
);
create table "Profile" ("personId" integer primary key references people on delete cascade, bio text);
create table "Password" (hash text not null, "personId" integer not null unique references people);
create table "Label" (id text primary key);
create table "_LabelToTeam" (
  "A" text references "Label" on delete cascade, "B" text references "Team" on delete cascade,
  primary key ("A", "B")
);
create table "Project" (
  id serial primary key, "teamId" text not null references "Team" on delete cascade, unique ("teamId", id)
);
create table "Task" (
  id serial primary key, "teamId" text not null, "projectId" integer not null, "personId" integer,
  foreign key ("teamId", "projectId") references "Project" ("teamId", id) on delete cascade,
  foreign key ("teamId", "personId") references "Member" on delete cascade
);
create table billing."Usage" (day date, role role, calls bigint not null, primary key (day, role));
create table "Place" (id integer primary key, spot point not null);
create view "TeamSize" as
  select team_id as "teamId", count(*)::integer as size from "Member" group by rollup (team_id);

insert into people (email, created_at) values ('old@test.example', null), ('ann@test.example', '2020-01-01Z');
