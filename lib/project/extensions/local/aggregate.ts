import { readAggregateParameter } from '../../../core/aggregate/parse';
import {
  aggregateFunctions,
  type AggregateRequest,
  emptyAggregate,
} from '../../../core/aggregate/request';
import { own } from '../../../core/json/value';
import { defaultLimits } from '../../../core/limits';
import { flag, parameterOf } from '../../../core/query/parse/parameter';
import type { AggregateOptions } from '../types';
import { type OptionName, queryFrom, requireKnown, whereFrom } from './query';

const listOptions: OptionName[] = ['where', 'search', 'tz', 'orderBy', 'limit', 'offset'];
const pathOptions = ['groupBy', ...aggregateFunctions] as const;

export function aggregateFrom(options: AggregateOptions): AggregateRequest {
  const { having, filters = false } = options;
  for (const name of Object.keys(options)) {
    requireKnown(name, [...listOptions, ...pathOptions, 'having', 'filters']);
  }
  const ofList = listOptions.map((name) => [name, own({ ...options }, name)]);
  const request = emptyAggregate(queryFrom(Object.fromEntries(ofList)));
  if (having !== undefined) request.having = whereFrom(having);
  for (const name of pathOptions) {
    const paths = options[name];
    if (paths !== undefined)
      readAggregateParameter(request, name, parameterOf(paths), defaultLimits);
  }
  return { ...request, withFilters: flag('filters', filters) };
}
