import {
  type AggregateRequest,
  emptyAggregate,
  functionNamed,
} from '../../../core/aggregate/request';
import { isPlainObject } from '../../../core/json/value';
import type { Limits } from '../../../core/limits';
import { parameterOf } from '../../../core/query/parse/parameter';
import { parseSort } from '../../../core/query/parse/sort';
import { parseWhere } from '../../../core/query/parse/where';
import { invalidQuery } from '../../../core/query/problem';
import type { Where } from '../../../core/query/query';
import type { Step } from '.';
import type { Selected } from './selection';

const itemsOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

function figuresIn({ field, children }: Selected): AggregateRequest['figures'] {
  const asked = functionNamed(field.name);
  if (!asked) return children.flatMap(figuresIn);
  return children
    .filter((child) => child.field.name !== '__typename')
    .map((child) => ({ function: asked, path: String(child.args.path ?? child.field.name) }));
}

function havingOf(condition: unknown, limits: Limits): Where[] {
  const { of, ...operators } = isPlainObject(condition) ? condition : {};
  const name = String(of);
  const tests = Object.entries(operators).map(([operator, value]) => {
    if (value === null && operator !== 'eq' && operator !== 'neq') {
      throw invalidQuery(name, 'type', `${operator} on ${name} needs a value, not null.`);
    }
    return [operator === 'is_null' ? '$null' : `$${operator}`, value];
  });
  return parseWhere(parameterOf({ [name]: Object.fromEntries(tests) }), limits);
}

/** The figures are those that the document selects. */
export function aggregateOf(step: Step, limits: Limits): AggregateRequest {
  const { groupBy, having, sort } = step.args;
  const query = {
    ...step.query,
    fields: null,
    sort: parseSort('sort', parameterOf(itemsOf(sort))),
    count: step.children.some(({ field }) => field.name === 'total'),
  };
  return {
    ...emptyAggregate(query),
    groupBy: itemsOf(groupBy).map(String),
    figures: step.children.flatMap(figuresIn),
    having: itemsOf(having).flatMap((condition) => havingOf(condition, limits)),
  };
}
