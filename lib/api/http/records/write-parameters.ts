import { quote } from '../../../core/errors';
import type { Limits } from '../../../core/limits';
import {
  isFilterParameter,
  isReaderParameter,
  isShapeParameter,
  isStatusFilter,
  parseQuery,
  queryPairs,
} from '../../../core/query/parse';
import { flag, parameterOf, singleValue, wholeNumber } from '../../../core/query/parse/parameter';
import { didYouMean, invalidQuery } from '../../../core/query/problem';
import { emptyQuery, type Query } from '../../../core/query/query';

type Option = '_deep' | '_upsert' | '_onConflict' | '_all' | '_max' | '_dryRun';

/** What a kind of write takes in its query string. */
export interface Takes {
  options: Option[];
  filters?: boolean;
  /** `fields` and `populate`. */
  shape?: boolean;
}

export interface WriteParameters {
  filters: Query;
  shape: Query;
  text(name: Option): string | undefined;
  flag(name: Option): boolean;
  count(name: Option): number | undefined;
}

const noParameters = (): WriteParameters => ({
  filters: emptyQuery(),
  shape: emptyQuery(),
  text: () => undefined,
  flag: () => false,
  count: () => undefined,
});

/** Anything else is refused: a mistyped `_dryRun` or a `_limit` must not be taken for nothing. */
export function readWriteParameters(
  queryString: string,
  limits: Limits,
  takes: Takes,
): WriteParameters {
  if (queryString === '') return noParameters();
  const pairs = queryPairs(queryString);
  const isOption = (name: string): boolean => takes.options.some((option) => option === name);
  const isFilter = (name: string): boolean =>
    takes.filters === true &&
    isFilterParameter(name) &&
    (name === '_search' ||
      isStatusFilter(name) ||
      isReaderParameter(name) ||
      !name.startsWith('_'));
  const isShape = (name: string): boolean => takes.shape === true && isShapeParameter(name);
  const [stray] =
    pairs.find(([name]) => !isOption(name) && !isFilter(name) && !isShape(name)) ?? [];
  if (stray !== undefined) {
    const known = [
      ...(takes.filters ? ['filters'] : []),
      ...(takes.shape ? ['fields', 'populate'] : []),
      ...takes.options,
    ];
    const message = `Unknown parameter ${quote(stray)}: this call takes only ${known.join(', ')}.`;
    throw invalidQuery(stray, 'unknown', message + didYouMean(stray, takes.options));
  }

  const valueOf = (option: Option): unknown => {
    const values = pairs.filter(([name]) => name === option).map(([, value]) => value);
    return values.length > 0 ? singleValue(option, parameterOf(...values)) : undefined;
  };
  return {
    filters: parseQuery(
      pairs.filter(([name]) => isFilter(name)),
      limits,
    ),
    shape: parseQuery(
      pairs.filter(([name]) => isShape(name)),
      limits,
    ),
    text: (name) => valueOf(name)?.toString(),
    flag: (name) => flag(name, valueOf(name) ?? false),
    count: (name) =>
      valueOf(name) === undefined ? undefined : wholeNumber(name, parameterOf(valueOf(name)), 0),
  };
}
