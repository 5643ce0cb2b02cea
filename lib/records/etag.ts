import { createHash } from 'node:crypto';
import { SnaplineError } from '../errors';
import type { Shape } from '../query/bind/plan';
import { idOf, type Resource, type Row } from '../schema/model';

/** One record as a caller gets it. */
export interface Answer {
  record: Row;
  etag: string;
}

/** Rises with every write, even two in one millisecond or under a clock that is behind. */
export function nextUpdatedAt(old: Row): string {
  const previous = Date.parse(String(old.updated_at)) || 0;
  return new Date(Math.max(Date.now(), previous + 1)).toISOString();
}

function versionOf(row: Row): string {
  return Math.abs(Date.parse(String(row.updated_at))).toString(36);
}

/**
 * The record's version, which is all that `If-Match` compares; then the definition's, since a schema
 * change converts values without a write; then, when related records are shown, a hash of those.
 */
export function etagOf(row: Row, shape: Shape, record: Row): string {
  const own = `${versionOf(row)}-${shape.resource.definition.version}`;
  if (shape.related.length === 0) return `"${own}"`;
  const related = shape.related.map(({ relation }) => [
    record[relation.name],
    record[relation.field?.name ?? ''],
  ]);
  const hash = createHash('sha1').update(JSON.stringify(related)).digest('hex').slice(0, 10);
  return `"${own}-${hash}"`;
}

/** The tags of an `If-Match` or `If-None-Match` header. Proxies that compress add the `W/`. */
export function tagsIn(header: string): string[] {
  return header.split(',').map((tag) => tag.trim().replace(/^W\//, '').replaceAll('"', ''));
}

export function requireMatch(resource: Resource, row: Row, ifMatch: string | null = null): void {
  if (ifMatch === null) return;
  if (tagsIn(ifMatch).some((tag) => tag === '*' || tag.split('-')[0] === versionOf(row))) return;
  throw new SnaplineError(
    'STALE_RECORD',
    `The record ${idOf(row)} of ${resource.name} has changed since you read it. Read it again, then repeat your change.`,
  );
}
