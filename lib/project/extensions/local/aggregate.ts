import { readAggregateParameter } from '../../../core/aggregate/parse';
import {
  aggregateFunctions,
  type AggregateRequest,
  emptyAggregate,
} from '../../../core/aggregate/request';
import { own } from '../../../core/json/value';
import { defaultLimits } from '../../../core/limits';
import { parseZone } from '../../../core/query/derived/date-parts';
import { flag, parameterOf } from '../../../core/query/parse/parameter';
import type { AggregateOptions } from '../types';
import { type OptionName, queryFrom, requireKnown, whereFrom } from './query';

const listOptions: OptionName[] = ['where', 'search', 'orderBy', 'limit', 'offset'];
const pathOptions = ['groupBy', ...aggregateFunctions] as const;

export function aggregateFrom(options: AggregateOptions): AggregateRequest {
  const { having, tz, filters = false } = options;
  for (const name of Object.keys(options)) {
    requireKnown(name, [...listOptions, ...pathOptions, 'having', 'tz', 'filters']);
  }
  const ofList = listOptions.map((name) => [name, own({ ...options }, name)]);
  const request = emptyAggregate(queryFrom(Object.fromEntries(ofList)));
  if (tz !== undefined) request.query.zone = parseZone('tz', tz);
  if (having !== undefined) request.having = whereFrom(having);
  for (const name of pathOptions) {
    const paths = options[name];
    if (paths !== undefined)
      readAggregateParameter(request, name, parameterOf(paths), defaultLimits);
  }
  return { ...request, withFilters: flag('filters', filters) };
}
