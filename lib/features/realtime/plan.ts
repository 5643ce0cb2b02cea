import { createHash } from 'node:crypto';
import { quote } from '../../core/errors';
import { bindFilter, type Shape } from '../../core/query/bind/plan';
import { type Scope, scopeFor, unknownField } from '../../core/query/bind/scope';
import { inputsOf } from '../../core/query/derived/derived';
import type { Filter } from '../../core/query/filter';
import { invalidQuery } from '../../core/query/problem';
import type { Query } from '../../core/query/query';
import { type Context, narrowRead } from '../../records';
import { resourceNamed } from '../../records/lookup';
import { type Field, type Relation, type Resource, storedFields } from '../../core/schema/model';
import { inLanguage } from '../../core/query/bind/languages';
import type { EventName, StreamRequest } from './parameters';

/** A request as it holds for one caller under one catalog. */
export interface StreamPlan {
  resource: Resource;
  events: EventName[];
  /** The rows that the caller may read. */
  rows: Filter;
  /** Those of them that they asked for. */
  where: Filter;
  shape: Shape;
  /** The same for two plans that pick the same records and fields. */
  fingerprint: string;
  /** Set when the records that go out also depend on who gets them. */
  reader: string;
  /** Hooks had a say in it, or its filter has `$now`, so it may differ next time. */
  isChanging: boolean;
}

/** Unlike a list, a stream leaves out a named field that the caller may not read. */
function shapeOf(scope: Scope, { fields, populate }: Query): Shape {
  const { resource, view } = scope;
  const named = [...(fields ?? ['*']), ...populate.keys()];
  for (const name of named) {
    if (name === '*' || (resource.fieldsByName.has(name) && !populate.has(name))) continue;
    if (resource.rollups.has(name)) {
      const message = `A stream does not send the rollup ${quote(name)}: its events hold stored values only.`;
      throw invalidQuery('fields', 'type', message);
    }
    if (!resource.relations.has(name)) throw unknownField(scope, name);
    const message = `A stream does not populate ${quote(name)}: its events hold keys only.`;
    throw invalidQuery('fields', 'type', message);
  }
  const shown = storedFields(resource).flatMap((field) => {
    const on = view.field(field);
    const isNamed =
      field.system || (named.includes('*') && !field.translates) || named.includes(field.name);
    return on && isNamed ? { field, on } : [];
  });
  return inLanguage(scope, { resource, fields: shown, related: [] });
}

function outlineOf(filter: Filter): unknown {
  if ('terms' in filter) return [filter.kind, filter.terms.map(outlineOf)];
  if (filter.kind === 'not') return [filter.kind, outlineOf(filter.term)];
  if (filter.kind === 'related') return [pathOf(filter.relation), outlineOf(filter.where)];
  if (filter.kind === 'kept') return [filter.kind, filter.tenants.uid, outlineOf(filter.where)];
  return { ...filter, field: outlineOfValue(filter.field) };
}

/** A derived value holds its reader's rules, so its name does not say what it is. */
function outlineOfValue({ uid, derived }: Field): unknown {
  if (!derived) return uid;
  if ('relation' in derived) {
    return [uid, pathOf(derived.relation), outlineOf(derived.where), outlineOfValue(derived.of)];
  }
  const { fields, filters } = inputsOf(derived);
  return [uid, fields.map(outlineOfValue), filters.map(outlineOf)];
}

const pathOf = ({ link, forward }: Relation): string =>
  `${link.owner.uid} ${link.field.uid} ${link.target.uid} ${link.onDelete} ${forward}`;

export async function planStream(context: Context, request: StreamRequest): Promise<StreamPlan> {
  const resource = await resourceNamed(context, request.resource);
  // Hooks often keep tenants apart, so what they add counts as a rule: it also hides an old state.
  const { rows, query, code, bind } = await narrowRead(context, resource, request.query);
  let time: number | undefined;
  const now = (): number => (time ??= Date.now());
  const { where, shape } = await bind((scope) => ({
    where: bindFilter({ ...scope, now }, query),
    shape: shapeOf(scopeFor(scope, query), query),
  }));

  const outline = JSON.stringify([
    [resource.uid, resource.definition.version, request.events],
    [rows, where].map(outlineOf),
    shape.byLanguage?.length,
    shape.fields.map(({ field, on }) => [field.uid, outlineOf(on)]),
  ]);
  const fingerprint = createHash('sha256').update(outline).digest('base64');
  const isPersonal = code !== undefined || context.rules.get(resource.uid)?.derive !== undefined;
  const reader = isPersonal ? JSON.stringify(context.caller) : '';
  return {
    resource,
    events: request.events,
    rows,
    where,
    shape,
    fingerprint,
    reader,
    isChanging: !!code || time !== undefined,
  };
}
