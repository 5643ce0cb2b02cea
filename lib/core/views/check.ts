import { bindAggregate } from '../aggregate/bind';
import { emptyAggregate } from '../aggregate/request';
import { isSnaplineError, quote, type SnaplineError } from '../errors';
import type { Limits } from '../limits';
import { bindFilter, bindOrder } from '../query/bind/plan';
import { requireReadable, type Scope, unknownField } from '../query/bind/scope';
import { hasDateParts } from '../query/derived/date-parts';
import { everything } from '../query/filter';
import { parseQuery } from '../query/parse';
import { invalidQuery } from '../query/problem';
import { type Field, shownField } from '../schema/model';
import type { Json } from '../json/value';
import { makesColumns, makesCover } from './fields';
import { fieldAt } from './names';
import type { Selection, ViewCondition, ViewContent, ViewFilter, Widget } from './shapes';

function whereOf(term: ViewFilter | ViewCondition): Json {
  if (!('conditions' in term)) return { [term.path]: { [`$${term.operator}`]: term.value } };
  return { [term.match === 'any' ? '$or' : '$and']: term.conditions.map(whereOf) };
}

function readableField(scope: Scope, name: string): Field {
  const field = shownField(scope.resource, name) ?? scope.resource.relations.get(name)?.field;
  if (!field) throw unknownField(scope, name);
  requireReadable(scope, field);
  return field;
}

function requireKind(member: string, field: Field | null, fits: boolean, what: string): void {
  if (fits) return;
  const message = `${member} must be ${what}${field ? `, which ${quote(field.name)} is not` : ''}.`;
  throw invalidQuery(member, 'type', message);
}

function requireField(
  scope: Scope,
  [member, name]: [string, string | undefined],
  fits: (field: Field) => boolean,
  what: string,
): void {
  const field = name === undefined ? null : readableField(scope, name);
  requireKind(member, field, field !== null && fits(field), what);
}

/** What decides which records are shown, and what figures. */
function requireEssentials(scope: Scope, given: Selection, limits: Limits): void {
  const { filter, groupBy, dateField } = given;
  if (filter?.conditions.length) {
    bindFilter(scope, parseQuery([['where', JSON.stringify(whereOf(filter))]], limits));
  }
  const measure = 'measure' in given ? given.measure : undefined;
  const request = {
    ...emptyAggregate(),
    groupBy: [groupBy ?? [], dateField ?? []].flat(),
    figures: measure ? [measure] : [],
  };
  bindAggregate(scope, everything, request, limits);
  const date = dateField === undefined ? undefined : fieldAt(scope.resource, dateField);
  if (date !== undefined) {
    requireKind('dateField', date, date !== null && hasDateParts(date), 'a date or a time');
  }
  if ('kind' in given) requireLayout(scope, given);
  else requireGroups(given);
}

function requireLayout(scope: Scope, { kind, groupBy, dateField }: ViewContent): void {
  if (kind === 'board') {
    requireField(scope, ['groupBy', groupBy], makesColumns, 'an enum or a relation to one record');
  }
  if (kind === 'calendar') {
    requireField(scope, ['dateField', dateField], hasDateParts, 'a date or a time');
  }
}

function requireGroups({ type, groupBy }: Widget): void {
  const isChart = type !== 'figure' && type !== 'list';
  if (isChart === (groupBy !== undefined)) return;
  const message = isChart ? `A ${type} chart needs groupBy.` : `A ${type} takes no groupBy.`;
  throw invalidQuery('groupBy', 'type', message);
}

/** The checks of the parts that a view can do without. */
function extraChecks(
  scope: Scope,
  limits: Limits,
): Record<'sort' | 'fields' | 'sum' | 'cover', (text: string) => unknown> {
  return {
    sort: (term) => bindOrder(scope, parseQuery([['sort', term]], limits)),
    fields: (name) => readableField(scope, name),
    sum(path) {
      const request = emptyAggregate();
      bindAggregate(
        scope,
        everything,
        { ...request, figures: [{ function: 'sum', path }] },
        limits,
      );
    },
    cover: (name) => requireField(scope, ['cover', name], makesCover, 'a file'),
  };
}

export function refusalOf(check: () => unknown): SnaplineError | null {
  try {
    check();
    return null;
  } catch (error) {
    if (!isSnaplineError(error)) throw error;
    return error;
  }
}

/** Throws unless all of it can be used in this scope. */
export function requireUsable(scope: Scope, given: Selection, limits: Limits): void {
  requireEssentials(scope, given, limits);
  const checks = extraChecks(scope, limits);
  given.sort?.forEach((term) => checks.sort(term));
  given.fields?.forEach((name) => checks.fields(name));
  if ('sum' in given && given.sum) checks.sum(given.sum);
  if ('totals' in given) given.totals?.forEach(({ path }) => checks.fields(path));
  if ('cover' in given && given.cover) checks.cover(given.cover);
}

/**
 * It as one reader may see it: without the columns and orders that they cannot use. Throws if they
 * cannot use its filter or its figures, since without those it would show something else.
 */
export function narrowed<Given extends Selection>(
  scope: Scope,
  given: Given,
  limits: Limits,
): Given {
  requireEssentials(scope, given, limits);
  const checks = extraChecks(scope, limits);
  const passes = (part: keyof typeof checks) => (text: string) =>
    refusalOf(() => checks[part](text)) === null;
  const { sort, fields } = given;
  return {
    ...given,
    ...(sort && { sort: sort.filter(passes('sort')) }),
    ...(fields && { fields: fields.filter(passes('fields')) }),
    ...('sum' in given && given.sum && !passes('sum')(given.sum) && { sum: undefined }),
    ...('totals' in given &&
      given.totals && { totals: given.totals.filter(({ path }) => passes('fields')(path)) }),
    ...('cover' in given && given.cover && !passes('cover')(given.cover) && { cover: undefined }),
  };
}
