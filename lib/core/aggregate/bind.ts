import { quote } from '../errors';
import { limitExceeded, type Limits } from '../limits';
import { bindFilter } from '../query/bind/plan';
import type { Scope } from '../query/bind/scope';
import { bindWhere } from '../query/bind/where';
import { and, ascending, type Filter, type OrderTerm } from '../query/filter';
import { didYouMean, invalidQuery } from '../query/problem';
import { conditionsOf, type Where } from '../query/query';
import { wholeView } from '../query/view';
import type { Field } from '../schema/model';
import { languageOf } from '../query/language';
import { groupColumn, itemKindOf, kindOf, resultKindOf, takesFunction } from './columns';
import { type BoundPath, Paths } from './paths';
import type { AggregatePlan, Figure, GroupKey } from './plan';
import { type AggregateFunction, type AggregateRequest, functionNamed } from './request';

const count = groupColumn('count', 'count', kindOf({ type: 'number' }));

function keyOf({ many, ...bound }: BoundPath, path: string, at: number): GroupKey {
  const byItem = bound.field.type.list === true;
  const kind = byItem ? itemKindOf(bound.field) : bound.field;
  const column = groupColumn(`k${at}`, `group.${path}`, kind);
  if (kind.type.compare) return { ...bound, path, byItem, column };
  const sortColumn = (type: 'number' | 'string', part: string): Field =>
    groupColumn(`k${at}_${part}`, `${column.uid} ${part}`, kindOf({ type }));
  const sortColumns: GroupKey['sortColumns'] = [
    sortColumn('number', 'rank'),
    sortColumn('number', 'number'),
    sortColumn('string', 'text'),
  ];
  return { ...bound, path, byItem, column, sortColumns };
}

/** The columns of the groups. A figure is added when it is first named. */
class Columns {
  readonly keys: GroupKey[];
  readonly figures: Figure[] = [];

  constructor(
    private readonly paths: Paths,
    groupBy: string[],
    private readonly limits: Limits,
  ) {
    const ends = groupBy.map((path) => paths.walk(path));
    this.keys = ends.map((end, at) => keyOf(paths.bind(end), end.path, at));
  }

  figure(asked: AggregateFunction, path: string, isAsked = false): Field {
    const { figures, paths, limits } = this;
    const known = figures.find((each) => each.function === asked && each.path === path);
    if (known) return known.column;
    if (figures.length >= limits.aggregateFigures) {
      throw limitExceeded(limits, 'aggregateFigures', 'The aggregate asks for too many figures.');
    }
    const name = `${asked}.${path}`;
    const { many, filter, ...operand } = paths.bind(paths.walk(path));
    if (many) {
      const message =
        `${asked} takes one value of each record, but ${quote(path)} can have many. ` +
        'Aggregate the related resource instead, or use a rollup field.';
      throw invalidQuery(name, 'type', message);
    }
    if (!takesFunction(operand.field, asked)) {
      const message = `${asked} does not apply to ${path}, which is of type ${operand.field.options.type}.`;
      throw invalidQuery(name, 'type', message);
    }
    const column = groupColumn(`f${figures.length}`, name, resultKindOf(asked, operand.field));
    figures.push({ ...operand, function: asked, path, column, isAsked });
    return column;
  }

  /** `count`, `sum.Total`, or a path of `groupBy`, which can have `group.` before it. */
  named(name: string, parameter: string): Field {
    if (name === 'count') return count;
    const key =
      this.keys.find(({ column }) => column.uid === name) ??
      this.keys.find(({ path }) => path === name);
    if (key) return key.column;
    const [head = '', ...rest] = name.split('.');
    const asked = functionNamed(head);
    if (asked && rest.length > 0) return this.figure(asked, rest.join('.'));
    const known = [...this.keys.map(({ path }) => path), ...this.figures.map((f) => f.column.uid)];
    const message = `${parameter} takes count, a figure such as sum.price, or a path of groupBy, not ${quote(name)}.`;
    throw invalidQuery(name, 'unknown', message + didYouMean(name, ['count', ...known]));
  }

  sortedBy(column: Field): Field[] {
    return this.keys.find((key) => key.column === column)?.sortColumns ?? [column];
  }
}

/** The columns stand in for the fields of a resource, so operators mean what they do in a list. */
function bindHaving(scope: Scope, columns: Columns, having: Where[]): Filter {
  const fieldsByName = new Map<string, Field>();
  const flattened = (where: Where): Where => {
    if ('terms' in where) return { ...where, terms: where.terms.map(flattened) };
    if (where.kind === 'not') return { ...where, term: flattened(where.term) };
    const name = where.path.join('.');
    if (where.kind === 'some') throw invalidQuery(name, 'operator', 'having does not take $some.');
    fieldsByName.set(name, columns.named(name, 'having'));
    return { ...where, path: [name] };
  };
  const terms = having.map(flattened);
  const resource = { ...scope.resource, fieldsByName, relations: new Map(), rollups: new Map() };
  return and(...terms.map((term) => bindWhere({ ...scope, resource, view: wholeView }, term)));
}

function bindGroupOrder(columns: Columns, { query }: AggregateRequest): OrderTerm[] {
  const terms = [
    ...query.sort.map((term) => ({ ...term, field: columns.named(term.field, 'The sort') })),
    ...columns.keys.map(({ column }) => ascending(column)),
  ];
  const firsts = new Map<Field, OrderTerm>();
  for (const term of terms) if (!firsts.has(term.field)) firsts.set(term.field, term);
  return [...firsts.values()].flatMap((term) =>
    columns.sortedBy(term.field).map((field) => ({ ...term, field })),
  );
}

function requireFewLists({ steps }: Paths, { keys }: Columns, limits: Limits): void {
  const lists = [...steps.filter(({ relation }) => relation.many), ...keys.filter((k) => k.byItem)];
  if (lists.length <= limits.groupLists) return;
  const problem = `groupBy goes through ${lists.length} to-many relations and arrays.`;
  throw limitExceeded(limits, 'groupLists', problem);
}

/** `rows` are the records that the caller may read. */
export function bindAggregate(
  scope: Scope,
  rows: Filter,
  request: AggregateRequest,
  limits: Limits,
): AggregatePlan {
  const { query, having } = request;
  const groupBy = [...new Set(request.groupBy)];
  if (groupBy.length > limits.groupFields) {
    throw limitExceeded(limits, 'groupFields', `groupBy has ${groupBy.length} fields.`);
  }
  const conditions = conditionsOf({ ...query, where: having });
  if (conditions > limits.filterConditions) {
    throw limitExceeded(limits, 'filterConditions', `having has ${conditions} conditions.`);
  }
  const paths = new Paths({ ...scope, ...languageOf(query), zone: query.zone }, limits);
  const columns = new Columns(paths, groupBy, limits);
  requireFewLists(paths, columns, limits);
  for (const figure of request.figures) columns.figure(figure.function, figure.path, true);
  const plan = {
    resource: scope.resource,
    where: and(rows, bindFilter(scope, query)),
    having: bindHaving(scope, columns, having),
    order: bindGroupOrder(columns, request),
    steps: paths.steps,
    keys: columns.keys,
    figures: columns.figures,
    count,
  };
  if (plan.steps.length <= limits.aggregateRelations) return plan;
  const problem = `The aggregate goes through ${plan.steps.length} relations.`;
  throw limitExceeded(limits, 'aggregateRelations', problem);
}
