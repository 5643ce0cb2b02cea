import { createHash, createHmac } from 'node:crypto';
import { SnaplineError, type Warning } from '../core/errors';
import { isPlainObject, own } from '../core/json/value';
import type { Shape } from '../core/query/bind/plan';
import { traitsOf } from '../core/schema/built-in';
import {
  adapterOf,
  type Field,
  idOf,
  type Key,
  type Relation,
  type Resource,
  type Row,
  storedFields,
} from '../core/schema/model';
import { isSupplied } from '../core/schema/supplied';
import type { Context } from './context';
import { derivedMembers } from './selection';

/** One record as a caller gets it. */
export interface Answer {
  record: Row;
  etag: string;
  /** For a write, the parts of its body that had no effect. */
  warnings?: Warning[];
}

/** Rises with every write, even two in one millisecond or under a clock that is behind. */
export function nextUpdatedAt(old: Row): string {
  const previous = Date.parse(String(old.updated_at)) || 0;
  return new Date(Math.max(Date.now(), previous + 1)).toISOString();
}

export function versionOf(row: Row): string {
  return Math.abs(Date.parse(String(row.updated_at))).toString(36);
}

/** What must be read of a record to tell its version. */
export function versionFields(resource: Resource): Field[] {
  if (!adapterOf(resource.definition)) return [resource.updatedAt];
  return storedFields(resource).filter((field) => field !== resource.createdAt);
}

/**
 * Storage with a schema of its own may keep no time of change, or only whole seconds. The values
 * then tell the version too. They include those that the caller may not read, hence the secret.
 */
function exactVersionOf({ secret }: Context, resource: Resource, row: Row): string {
  const time = versionOf(row);
  const isCoarse = String(row.updated_at).endsWith('.000Z') && isSupplied(resource.definition);
  // An adapter that keeps no time gives the start of 1970, also for a model's records.
  const hasNoTime = time === '0' && adapterOf(resource.definition);
  if (!isCoarse && !hasNoTime) return time;
  const values = JSON.stringify(versionFields(resource).map(({ name }) => row[name]));
  return `${time}.${createHmac('sha256', secret).update(`version ${values}`).digest('hex').slice(0, 16)}`;
}

function hashOf(value: unknown): string {
  return createHash('sha1').update(JSON.stringify(value)).digest('hex').slice(0, 10);
}

const membersPrefix = ({ link }: Relation): string => `m${link.field.uid}.`;

/** Stands for which children a populated list holds. Null if their ids are not shown. */
function membersPart(relation: Relation, records: unknown): string | null {
  const ids = [records ?? []]
    .flat()
    .map((record) => (isPlainObject(record) ? record.id : undefined));
  return ids.includes(undefined) ? null : membersPrefix(relation) + hashOf(ids.map(String).sort());
}

/**
 * The record's version; then the definition's, since a schema change converts values without a
 * write; then, a hash of any related records, signed URLs and values from hooks, and one for each
 * list of children. `If-Match` compares the first part, and those of the lists that a write replaces.
 */
export function etagOf(
  context: Context,
  row: Row,
  shape: Shape,
  record: Row,
  isHooked = false,
): string {
  const versions = `${exactVersionOf(context, shape.resource, row)}-${shape.resource.definition.version}`;
  const computed = [...traitsOf(shape.resource).computedFields, ...derivedMembers(shape)].map(
    (name) => record[name],
  );
  // Outside PostgreSQL a record can be edited without a new `updated_at`.
  const values = isHooked || adapterOf(shape.resource.definition) ? [record] : [];
  if (shape.related.length + computed.length + values.length === 0) return `"${versions}"`;
  const related = shape.related.map(({ relation }) => [
    record[relation.name],
    record[relation.field?.name ?? ''],
  ]);
  const children = shape.fields
    .filter(({ field }) => field.storage === 'children' && Object.hasOwn(record, field.name))
    .map(({ field }) => `${field.uid}.${hashOf(own(row, field.name) ?? [])}`);
  const populated = shape.related
    .filter(({ relation, shape: inner }) => inner && relation.many && !relation.forward)
    .flatMap(({ relation, name }) => membersPart(relation, own(record, name)) ?? []);
  const parts = [versions, hashOf([...related, ...computed, ...values]), ...children, ...populated];
  return `"${parts.join('-')}"`;
}

/** The tags of an `If-Match` or `If-None-Match` header. Proxies that compress add the `W/`. */
export function tagsIn(header: string): string[] {
  return header.split(',').map((tag) => tag.trim().replace(/^W\//, '').replaceAll('"', ''));
}

export function stale(resource: Resource, row: Row): SnaplineError {
  return new SnaplineError(
    'STALE_RECORD',
    `The record ${idOf(row)} of ${resource.name} has changed since you read it. Read it again, then repeat your change.`,
  );
}

export function requireMatch(
  context: Context,
  resource: Resource,
  row: Row,
  ifMatch: string | null = null,
): void {
  if (ifMatch === null) return;
  // GraphQL's `ifUpdatedAt` gives the time alone, which proves nothing of a record that has none.
  const hasTime = Date.parse(String(row.updated_at)) !== 0;
  const versions = [exactVersionOf(context, resource, row), ...(hasTime ? [versionOf(row)] : [])];
  if (tagsIn(ifMatch).some((tag) => tag === '*' || versions.includes(tag.split('-')[0] ?? '')))
    return;
  throw stale(resource, row);
}

/** A list that is sent back would unlink each child that has come since it was read. */
export function requireSameChildren(
  resource: Resource,
  row: Row,
  children: { field: Field; keys: Key[] },
  ifMatch: string | null = null,
): void {
  const prefix = `${children.field.uid}.`;
  const parts = tagsIn(ifMatch ?? '').flatMap((tag) => tag.split('-'));
  const seen = parts.filter((part) => part.startsWith(prefix));
  if (seen.length > 0 && !seen.includes(prefix + hashOf(children.keys))) throw stale(resource, row);
}

/** The same for a populated list that is saved with `_deep`, which would delete such a child. */
export function requireSameMembers(
  relation: Relation,
  parent: Row,
  records: unknown,
  ifMatch: string,
): void {
  const parts = tagsIn(ifMatch).flatMap((tag) => tag.split('-'));
  const seen = parts.filter((part) => part.startsWith(membersPrefix(relation)));
  if (seen.length > 0 && !seen.includes(membersPart(relation, records) ?? ''))
    throw stale(relation.source, parent);
}
