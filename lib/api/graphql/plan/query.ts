import type { FieldNode } from 'graphql';
import { limitExceeded, type Limits } from '../../../core/limits';
import { parseZone } from '../../../core/query/derived/date-parts';
import { parameterOf } from '../../../core/query/parse/parameter';
import { parseSort } from '../../../core/query/parse/sort';
import { invalidQuery } from '../../../core/query/problem';
import { conditionsOf, emptyQuery, type Query, type SortTerm } from '../../../core/query/query';
import { isEveryLanguage } from '../../../core/query/language';
import { whereOf } from './filter';
import type { Selected } from './selection';

/**
 * Where a record holds the relation that was selected under `key`. No field is so named. A page's
 * records can be selected twice with the same keys, so the key above is part of the name.
 */
export const populatedName = (above: string, key: string): string => `${above}:${key}`;

/** A long document is parsed without locations, which could otherwise tell its nodes apart. */
const nodeNumbers = new WeakMap<FieldNode, number>();
let nodesNumbered = 0;

/** The same inside a value. The places that select a relation settle all that is asked of it. */
export function innerPopulatedName(relation: string, nodes: readonly FieldNode[]): string {
  for (const node of nodes) if (!nodeNumbers.has(node)) nodeNumbers.set(node, nodesNumbered++);
  return `${relation}:${[...new Set(nodes.map((node) => nodeNumbers.get(node)))].sort().join()}`;
}

/** Where the answer to a selection lies, in the record or the object that `above` selects. */
export function storedName(above: Selected, { key, field, nodes }: Selected): string {
  const { meaning } = field.extensions;
  if (meaning?.kind !== 'relation') return field.name;
  return meaning.isInner
    ? innerPopulatedName(meaning.relation, nodes)
    : populatedName(above.key, key);
}

function measure(name: string, value: unknown): number | undefined {
  if (typeof value !== 'number') return undefined;
  if (value >= 0) return value;
  throw invalidQuery(name, 'type', `${name} must be 0 or more, not ${value}.`);
}

const text = (value: unknown): string | undefined =>
  typeof value === 'string' && value !== '' ? value : undefined;

/** A field has one type, so it cannot answer an object of all languages. */
function localeOf(value: unknown): string | undefined {
  const locale = text(value);
  if (!isEveryLanguage({ locale })) return locale;
  const message = 'locale takes one language. For several, select translations such as title__de.';
  throw invalidQuery('locale', 'type', message);
}

function withArguments({ field, args }: Selected, limits: Limits): Query {
  const filter = field.args.find(({ name }) => name === 'filter' || name === 'if');
  const given = filter && args[filter.name];
  const search = text(args.search);
  return {
    ...emptyQuery(),
    where: filter && given ? [whereOf(filter.type, given, limits)] : [],
    search: search === undefined ? [] : [search],
    // Each value of a sort enum is a term. An aggregate's sort is text, which `aggregateOf` reads.
    sort: [
      ...((args.sort ?? []) as SortTerm[]),
      ...parseSort('orderBy', parameterOf(args.orderBy ?? [])),
    ],
    zone: typeof args.tz === 'string' ? parseZone('tz', args.tz) : undefined,
    locale: localeOf(args.locale),
    limit: measure('limit', args.limit),
    offset: measure('offset', args.offset),
    after: text(args.after),
  };
}

function planLevel(selected: Selected, depth: number, limits: Limits): Query {
  if (depth > limits.populateDepth) {
    throw limitExceeded(limits, 'populateDepth', 'Relations are selected too deeply.');
  }
  const query = withArguments(selected, limits);
  const fields = new Set(['id']);
  let needsAll = false;
  const add = (above: Selected): void => {
    for (const child of above.children) {
      const { meaning } = child.field.extensions;
      // A resolver of the project's is given the whole record.
      needsAll ||= child.field.extensions.custom !== undefined;
      const holdsObjects = meaning === undefined || meaning.kind === 'value';
      if (meaning?.kind === 'records' || holdsObjects) add(child);
      if (meaning?.kind === 'value') fields.add(meaning.field);
      if (meaning?.kind === 'counts') {
        const names = child.children.map(({ field }) => field.name);
        (query.counts ??= []).push(...names.filter((name) => name !== '__typename'));
      }
      if (meaning?.kind !== 'relation') continue;
      const related = { ...planLevel(child, depth + 1, limits), relation: meaning.relation };
      query.populate.set(storedName(above, child), related);
    }
  };
  add(selected);
  return { ...query, fields: needsAll ? null : [...fields] };
}

/**
 * A save compares its input with what a read would show, and looks for that read's arguments under
 * each relation's own name. Of several selections of a relation, the one without an alias counts.
 */
export function comparedRelations({ children }: Selected, limits: Limits): Query['populate'] {
  const compared: Query['populate'] = new Map();
  for (const child of children) {
    const { name, extensions } = child.field;
    const same = children.filter(({ field }) => field === child.field);
    const chosen = same.find(({ key }) => key === name) ?? same[0];
    if (extensions.meaning?.kind !== 'relation' || child !== chosen) continue;
    const populate = comparedRelations(child, limits);
    if (populate.size === 0 && Object.keys(child.args).length === 0) continue;
    compared.set(name, { ...withArguments(child, limits), fields: ['id'], populate });
  }
  return compared;
}

/** A root field and all below it as one query, which takes a statement for each relation. */
export function queryOf(root: Selected, limits: Limits): Query {
  const query = planLevel(root, 0, limits);
  const conditions = conditionsOf(query);
  if (conditions <= limits.filterConditions) return query;
  throw limitExceeded(limits, 'filterConditions', `The query has ${conditions} conditions.`);
}
