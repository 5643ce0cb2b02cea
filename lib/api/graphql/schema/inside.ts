import {
  GraphQLBoolean,
  type GraphQLInputFieldConfigMap,
  GraphQLInputObjectType,
  type GraphQLInputType,
  GraphQLInt,
  GraphQLList,
  GraphQLNonNull,
  GraphQLString,
} from 'graphql';
import { dateParts, hasDateParts, periods } from '../../../core/query/derived/date-parts';
import type { FieldType } from '../../../core/schema/fields/field-type';
import { jsonScalar } from './scalars';

// No resource's type has a name that starts with an underscore.

function comparisons(type: GraphQLInputType): GraphQLInputFieldConfigMap {
  const single = ['eq', 'neq', 'gt', 'gte', 'lt', 'lte'].map((name) => [name, { type }]);
  const list = { type: new GraphQLList(type) };
  return { ...Object.fromEntries(single), in: list, nin: list };
}

export const countFilter = new GraphQLInputObjectType({
  name: '_CountFilter',
  fields: comparisons(GraphQLInt),
});

const periodFilter = new GraphQLInputObjectType({
  name: '_PeriodFilter',
  description: 'The period that a date or time falls in, in the zone `tz`.',
  fields: comparisons(GraphQLString),
});

const textOperators = ['icontains', 'starts_with', 'ends_with', 'like', 'ilike', 'regex', 'iregex'];

const pathFilter = new GraphQLInputObjectType({
  name: '_PathFilter',
  description: 'A value inside JSON. One of another type than the operand does not match.',
  fields: {
    path: { type: new GraphQLNonNull(GraphQLString), description: 'Such as `size.width`.' },
    ...comparisons(jsonScalar),
    contains: { type: jsonScalar, description: 'A part of a text, or an item of a list.' },
    ...Object.fromEntries(textOperators.map((name) => [name, { type: GraphQLString }])),
    is_null: { type: GraphQLBoolean },
  },
});

/** The members of a filter that reach inside a value of this type. */
export function insideFilters(type: FieldType): GraphQLInputFieldConfigMap {
  if (type.structured) {
    const paths = new GraphQLList(new GraphQLNonNull(pathFilter));
    return { at: { type: paths, description: 'Conditions on values inside it.' } };
  }
  const parts = hasDateParts({ type }) ? dateParts : [];
  return Object.fromEntries(
    parts.map((part) => [
      part,
      { type: periodFilter, description: `Such as "${periods[part].example}".` },
    ]),
  );
}
