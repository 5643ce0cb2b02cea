import type { Actor } from '../../../core/access/caller';
import { type Json, own, sameJson } from '../../../core/json/value';
import type { Status } from '../../../core/schema/drafts';
import {
  type Field,
  type Key,
  type Reference,
  type Resource,
  type Row,
  storedFields,
} from '../../../core/schema/model';
import { indexedReferences, linkedKeys } from '../../../core/schema/structure/references';
import type { Session } from '../../../platform/database/session';

/** By field uid, so that a draft outlasts a rename, and a field's removal that is undone. */
export type Values = Record<string, Json>;

/** A row of `snapline.drafts`. */
export interface Draft {
  /** As text. */
  id: string;
  isLive: boolean;
  /** The values that differ from the live ones. Of a record that was never published, all. */
  changes: Values;
  /** For each change, the live value that it was made from. */
  base: Values;
  /** The live values of a record that has been unpublished. */
  lastLive: Values | null;
  actor: Actor;
  updatedAt: string;
}

export const statusOf = (draft: Draft | undefined): Status => {
  if (!draft) return 'published';
  return draft.isLive ? 'changed' : 'draft';
};

export const emptyValue = ({ storage }: Field): Json => (storage === 'links' ? [] : null);

export function valueIn(values: Values, field: Field): Json {
  return own(values, field.uid) ?? emptyValue(field);
}

/** The values that a draft holds itself. Those of a live record's other fields are in its row. */
export const shownValues = (draft: Draft): Values => ({ ...draft.lastLive, ...draft.changes });

export function valuesOf(resource: Resource, row: Row): Values {
  const fields = storedFields(resource).filter((field) => field !== resource.updatedAt);
  return Object.fromEntries(fields.map(({ uid, name }) => [uid, own(row, name) ?? null]));
}

export function rowOf(resource: Resource, values: Values): Row {
  const fields = storedFields(resource).filter(({ uid }) => Object.hasOwn(values, uid));
  return Object.fromEntries(fields.map((field) => [field.name, valueIn(values, field)]));
}

/** Gives a field a value in a draft. `live` is null for a record that was never published. */
export function setValue(draft: Draft, field: Field, value: Json, live: Values | null): void {
  const { uid } = field;
  if (live && sameJson(value, valueIn(live, field))) {
    Reflect.deleteProperty(draft.changes, uid);
    Reflect.deleteProperty(draft.base, uid);
    return;
  }
  if (live && !Object.hasOwn(draft.changes, uid)) draft.base[uid] = valueIn(live, field);
  draft.changes[uid] = value;
}

/** Selects what `draftFrom` reads. */
export const draftColumns = `json_build_object('id', record_id, 'isLive', is_live, 'changes', changes,
  'base', base, 'lastLive', last_live, 'actor', actor, 'updatedAt', updated_at)`;

export function draftFrom([json]: (string | null)[]): Draft {
  const draft: Draft = JSON.parse(json ?? '');
  return { ...draft, updatedAt: new Date(draft.updatedAt).toISOString() };
}

/** By the text of their ids. */
export async function readDrafts(
  session: Session,
  { uid }: Resource,
  ids: Key[],
  { lock = false } = {},
): Promise<Map<string, Draft>> {
  const rows = await session.run({
    sql: `select ${draftColumns} from snapline.drafts where resource_uid = $1 and record_id = any($2::text[])
      ${lock ? 'order by record_id for update' : ''}`,
    parameters: [uid, ids.map(String)],
  });
  return new Map(rows.map(draftFrom).map((draft) => [draft.id, draft]));
}

/** How many records of a resource are only drafts, whoever may see them. */
export async function countNotLive(session: Session, { uid }: Resource): Promise<number> {
  const rows = await session.run({
    sql: 'select count(*) from snapline.drafts where resource_uid = $1 and not is_live',
    parameters: [uid],
  });
  return Number(rows[0]?.[0]);
}

export async function deleteDrafts(session: Session, { uid }: Resource, ids: Key[]): Promise<void> {
  if (ids.length === 0) return;
  await session.run({
    sql: 'delete from snapline.drafts where resource_uid = $1 and record_id = any($2::text[])',
    parameters: [uid, ids.map(String)],
  });
}

/** Where a draft's `mentions` list the ids of a reference. */
export const mentionsKey = ({ field, target, loose }: Reference): string =>
  `${field.uid}.${target.uid}${loose ? '.loose' : ''}`;

export function draftsParameter(resource: Resource, drafts: Draft[]): string {
  const references = indexedReferences(resource);
  const withMentions = drafts.map((draft) => {
    const mentions: Record<string, Key[]> = {};
    for (const reference of references) {
      const keys = linkedKeys(reference, own(shownValues(draft), reference.field.uid));
      const key = mentionsKey(reference);
      mentions[key] = [...new Set([...(mentions[key] ?? []), ...keys])];
    }
    return { ...draft, mentions };
  });
  return JSON.stringify(withMentions);
}

/** Inserts the drafts in `$2` for the resource `$1`. */
export const insertDraftsSql = `insert into snapline.drafts
    (resource_uid, record_id, is_live, changes, base, last_live, mentions, actor, updated_at)
  select $1, d.* from jsonb_to_recordset($2::jsonb) d
    (id text, "isLive" boolean, changes jsonb, base jsonb, "lastLive" jsonb, mentions jsonb, actor jsonb, "updatedAt" timestamptz)`;

/** The records must be locked. The draft of a live record goes once it changes nothing. */
export async function saveDrafts(
  session: Session,
  resource: Resource,
  drafts: Draft[],
): Promise<void> {
  const isIdle = ({ isLive, changes }: Draft): boolean =>
    isLive && Object.keys(changes).length === 0;
  const idle = drafts.filter(isIdle).map(({ id }) => id);
  await deleteDrafts(session, resource, idle);
  if (idle.length === drafts.length) return;
  await session.run({
    sql: `${insertDraftsSql} on conflict (resource_uid, record_id) do update
      set is_live = excluded.is_live, changes = excluded.changes, base = excluded.base,
        last_live = excluded.last_live, mentions = excluded.mentions, actor = excluded.actor, updated_at = excluded.updated_at`,
    parameters: [
      resource.uid,
      draftsParameter(
        resource,
        drafts.filter((draft) => !isIdle(draft)),
      ),
    ],
  });
}
