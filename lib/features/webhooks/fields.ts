import { fieldRule } from '../../core/access/field-rules';
import { type ErrorDetail, quote, validationFailed } from '../../core/errors';
import { own, sameJson } from '../../core/json/value';
import { didYouMean } from '../../core/query/problem';
import type { Field, Resource, Row, Schema } from '../../core/schema/model';
import { matches, type Pattern, resourceOf } from './patterns';

type Named = { uid: string; name: string };

/** A field whose changes a webhook is limited to, as it is stored. */
export type WatchedField = { resource: Named; field: Named };

export function storedFields(column: unknown): WatchedField[] {
  // Only what `parseFields` gave is written there.
  return column as WatchedField[];
}

/** The uid follows a rename. The name finds a field that was removed and made again. */
function fieldOf({ field }: WatchedField, resource: Resource | undefined): Field | undefined {
  return (
    resource?.fields.find(({ uid }) => uid === field.uid) ?? resource?.fieldsByName.get(field.name)
  );
}

export function fieldText(watched: WatchedField, schema: Schema): string {
  const resource = resourceOf(watched, schema);
  return `${(resource ?? watched.resource).name}.${(fieldOf(watched, resource) ?? watched.field).name}`;
}

/**
 * Whether an update is to be sent. A field that has been removed still limits its resource, because
 * sending every update in its place could start the loop that it was there to prevent.
 */
export function isWatchedChange(
  fields: WatchedField[],
  schema: Schema,
  resource: Resource,
  [before, after]: [Row, Row],
): boolean {
  const limits = fields.filter((watched) => resourceOf(watched, schema) === resource);
  const hasChanged = (watched: WatchedField): boolean => {
    const field = fieldOf(watched, resource);
    const stored = [...(field?.languages?.values() ?? (field ? [field] : []))];
    return stored.some(
      ({ name }) => !sameJson(own(before, name) ?? null, own(after, name) ?? null),
    );
  };
  return limits.length === 0 || limits.some(hasChanged);
}

/** A name alone is a field of the one resource that all the patterns name. */
function inFull(text: string, patterns: Pattern[], schema: Schema): string {
  const [only, another] = new Set(
    patterns.map((pattern) => resourceOf(pattern, schema)?.name ?? ''),
  );
  return only && another === undefined && !text.includes('.') ? `${only}.${text}` : text;
}

/** The field, or what is wrong with it. */
function parseField(text: string, patterns: Pattern[], schema: Schema): WatchedField | string {
  const [resourceName = '', name, stray] = text.split('.');
  if (name === undefined || stray !== undefined) {
    return `${quote(text)} must be a resource, a dot and a field, such as "posts.title".`;
  }
  const resource = schema.find(resourceName);
  if (!resource) return `There is no resource ${quote(resourceName)}.`;
  const field = resource.fieldsByName.get(name);
  if (!field) {
    const hint = didYouMean(name, [...resource.fieldsByName.keys()]);
    return `${resource.name} has no field ${quote(name)}.${hint}`;
  }
  if (fieldRule(field, 'read') === false)
    return `${text} cannot be read, so its changes are not sent.`;
  if (field.relation && !field.relation.forward) {
    const { owner, field: key } = field.relation.link;
    return `${text} changes without an update of ${resource.name}. Use ${owner.name}.${key.name}.`;
  }
  if (!patterns.some((pattern) => matches(pattern, schema, resource, 'updated'))) {
    return `${text} would have no effect, because the events do not include ${resource.name}.updated.`;
  }
  return {
    resource: { uid: resource.uid, name: resource.name },
    field: { uid: field.uid, name: field.name },
  };
}

/** One of the `earlier` fields can be sent back, even when it has gone. */
export function parseFields(
  texts: string[],
  patterns: Pattern[],
  schema: Schema,
  earlier: WatchedField[] = [],
): WatchedField[] {
  const fields = new Map<string, WatchedField>();
  const details: ErrorDetail[] = [];
  for (const text of texts.map((each) => inFull(each, patterns, schema))) {
    const parsed = parseField(text, patterns, schema);
    const kept = earlier.find((watched) => fieldText(watched, schema) === text);
    const watched = typeof parsed === 'string' ? (kept ?? parsed) : parsed;
    if (typeof watched !== 'string') fields.set(fieldText(watched, schema), watched);
    else details.push({ field: 'fields', rule: 'field', message: watched });
  }
  if (details.length > 0) throw validationFailed(details);
  return [...fields.values()];
}
