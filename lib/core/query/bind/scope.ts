import { quote, SnaplineError } from '../../errors';
import type { Field, Relation, Resource } from '../../schema/model';
import { everything, type Filter } from '../filter';
import { operatorNamed } from '../operators';
import { didYouMean, invalidQuery } from '../problem';
import type { Query } from '../query';
import { type Crossing, crossing, type View, type Viewer } from '../view';
import { type Language, languageOf, shownIn } from '../language';

/** The resource whose names a part of a query uses, as one caller sees it. */
export interface Scope extends Language {
  resource: Resource;
  view: View;
  viewer: Viewer;
  /** The zone of the parts of times. UTC when absent. */
  zone?: string;
  /** Gives the time that `$now` stands for. */
  now?: () => number;
  /** A permission tests stored values only, and a rollup's filter cannot use rollups. */
  use?: 'rule' | 'rollup';
}

/** A field, and the records on which the caller may read it. */
export interface Guarded {
  field: Field;
  on: Filter;
}

/** With the query's zone and language, and one moment for every `$now`. */
export function scopeFor(scope: Scope, query: Pick<Query, 'zone'> & Language): Scope {
  const { zone, locale, fallback } = query;
  if (scope.now && (zone ?? locale ?? fallback) === undefined) return scope;
  let time: number | undefined;
  const now = scope.now ?? ((): number => (time ??= Date.now()));
  return { ...scope, ...languageOf(query, scope), zone: zone ?? scope.zone, now };
}

export function requireDerivable({ use }: Scope, name: string): void {
  if (use !== 'rule') return;
  const message = `A permission tests stored fields, so it cannot use ${quote(name)}.`;
  throw invalidQuery(name, 'type', message);
}

export function unknownField(
  { resource, view, viewer }: Scope,
  name: string,
  path = name,
): SnaplineError {
  const fields = resource.fields
    .filter((field) => !field.translates && view.field(field))
    .map((field) => field.name);
  const relations = [...resource.relations].filter(([, relation]) =>
    crossing(viewer, view, relation),
  );
  const hint = didYouMean(name, [...fields, ...relations.map(([key]) => key)]);
  return invalidQuery(
    path,
    'unknown',
    `${resource.name} has no field or relation ${quote(name)}.${hint}`,
  );
}

export function unreadable(scope: Scope, name: string, how = ''): SnaplineError {
  return new SnaplineError(
    'FORBIDDEN',
    `You may not read "${name}" of ${scope.resource.name}${how}.`,
  );
}

/** The rows on which the caller may read a field. Throws when there are none. */
export function requireReadable(scope: Scope, field: Field): Filter {
  const rows = scope.view.field(field);
  if (field === scope.resource.status) {
    requireDerivable(scope, field.name);
    if (!rows) throw invalidQuery(field.name, 'unknown', '_status is there only with _draft=true.');
  }
  if (!rows) throw unreadable(scope, field.name);
  return rows;
}

/** A field that can order or group records, which would give away a value hidden on some of them. */
export function fullyReadableField(scope: Scope, name: string): Field {
  const field = scope.resource.fieldsByName.get(name);
  if (
    !field &&
    (name.includes('.') || scope.resource.relations.has(name) || scope.resource.rollups.has(name))
  ) {
    const message = `${quote(name)} is not a stored field of ${scope.resource.name}, and only those can be used here.`;
    throw invalidQuery(name, 'unknown', message);
  }
  if (!field) throw unknownField(scope, name);
  if (requireReadable(scope, field) !== everything)
    throw unreadable(scope, name, ' on every record');
  return shownIn(field, scope);
}

/** A caller who sees the keys must not learn what they lead to, so the target is not named. */
function uncrossable(scope: Scope, name: string, { field, target }: Relation): SnaplineError {
  if (!field || !scope.view.field(field) || scope.viewer(target)) return unreadable(scope, name);
  return new SnaplineError(
    'FORBIDDEN',
    `You may read "${field.name}" of ${scope.resource.name}, but not the records that it refers to. ` +
      'That takes permission to read their resource, which for files is media.',
  );
}

export interface Hop {
  relation: Relation;
  crossing: Crossing;
  scope: Scope;
}

export function follow(scope: Scope, name: string, path = name): Hop {
  const relation = scope.resource.relations.get(name);
  if (!relation && scope.resource.fieldsByName.has(name)) {
    const last = path.split('.').at(-1) ?? '';
    const hint = operatorNamed(last) ? ` Did you mean "$${last}"?` : '';
    throw invalidQuery(
      path,
      'type',
      `${quote(name)} of ${scope.resource.name} is not a relation, so ${quote(path)} leads nowhere.${hint}`,
    );
  }
  if (!relation) throw unknownField(scope, name, path);
  const across = crossing(scope.viewer, scope.view, relation);
  if (!across) throw uncrossable(scope, name, relation);
  return {
    relation,
    crossing: across,
    scope: { ...scope, resource: relation.target, view: across.view },
  };
}
