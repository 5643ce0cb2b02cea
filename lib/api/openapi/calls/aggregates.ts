import type { ParameterObject } from 'openapi3-ts/oas31';
import { takesFunction } from '../../../core/aggregate/columns';
import { isAggregateParameter } from '../../../core/aggregate/parse';
import { type AggregateFunction, aggregateFunctions } from '../../../core/aggregate/request';
import type { Field } from '../../../core/schema/model';
import type { Capabilities } from '../../capabilities';
import {
  commaList,
  countParameter,
  filterParameters,
  pagingParameters,
  searchParameters,
} from '../parameters';
import { anyObject, flag, inQuery, objectOf, orNull, type Schema, text, whole } from '../parts';
import { pageAnswer } from '../shared';
import { itemSchema } from '../values';
import { type CallsOf, operationId } from './records';

const meanings: Record<AggregateFunction, string> = {
  sum: 'Numbers and decimals to add up.',
  avg: 'Numbers and decimals to average.',
  min: 'Fields whose least value is wanted.',
  max: 'Fields whose greatest value is wanted.',
  countDistinct: 'Fields whose different values are counted.',
};

function figureSchema(asked: AggregateFunction, field: Field): Schema {
  if (asked === 'countDistinct') return whole;
  if (asked === 'min' || asked === 'max') return orNull(itemSchema(field));
  if (asked === 'avg') return orNull(field.type.exact ? itemSchema(field) : { type: 'number' });
  if (field.type.exact) return itemSchema(field);
  return { type: ['number', 'string'], description: 'A string where a number would lose digits.' };
}

/** Paths are too many to list, so they are further members. */
function groupSchema({ readable }: Capabilities, abridged: boolean): Schema {
  const fields = abridged ? [] : readable.map(({ field }) => field);
  const figures = aggregateFunctions.map((asked) => {
    const members = fields
      .filter((field) => field.storage === 'column' && takesFunction(field, asked))
      .map((field) => [field.name, figureSchema(asked, field)]);
    return [asked, { ...objectOf({}, Object.fromEntries(members)), additionalProperties: true }];
  });
  return objectOf(
    { group: anyObject, count: whole },
    { ...Object.fromEntries(figures), where: anyObject },
  );
}

function withOperator(filter: ParameterObject): ParameterObject {
  return isAggregateParameter(filter.name) ? { ...filter, name: `${filter.name}__eq` } : filter;
}

export const aggregating: CallsOf = (capabilities, path, { limits, abridged }) => [
  {
    method: 'get',
    path: `${path}/_aggregate`,
    operationId: operationId(capabilities, 'aggregate'),
    summary: 'Count, sum and average, in groups',
    description: 'It takes the filters of a list. Without `groupBy` there is one row.',
    parameters: [
      commaList('groupBy', text, 'Fields, or paths such as `author.name` and `created_at.month`.'),
      ...aggregateFunctions.map((asked) => commaList(asked, text, meanings[asked])),
      inQuery('having', text, 'A filter on groups, as JSON: `{"count": {"$gt": 5}}`.'),
      inQuery('where', text, 'A filter on records, as JSON.'),
      ...searchParameters(capabilities),
      commaList('_sort', text, 'Such as `-count`, `sum.price` or a path of `groupBy`.'),
      inQuery('_tz', text, 'The time zone of days and months. UTC if absent.'),
      inQuery('_filters', flag, 'Gives each group a `where` that selects its records.'),
      ...pagingParameters(limits),
      countParameter,
      ...filterParameters(capabilities, true).map(withOperator),
    ],
    responses: { 200: pageAnswer(groupSchema(capabilities, abridged)) },
  },
];
