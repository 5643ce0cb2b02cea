import {
  GraphQLBoolean,
  type GraphQLFieldConfig,
  type GraphQLFieldConfigMap,
  GraphQLFloat,
  GraphQLInputObjectType,
  type GraphQLInputType,
  GraphQLInt,
  GraphQLList,
  GraphQLNonNull,
  GraphQLObjectType,
  type GraphQLOutputType,
  GraphQLString,
} from 'graphql';
import { takesFunction } from '../../../core/aggregate/columns';
import {
  type AggregateFunction,
  aggregateFunctions,
  type Group,
} from '../../../core/aggregate/request';
import { own } from '../../../core/json/value';
import type { Field, Row } from '../../../core/schema/model';
import type { Capabilities } from '../../capabilities';
import { filterArguments } from './arguments';
import type { RootField } from './mutations';
import { recordsOf } from './records';
import type { TypeRegistry } from './registry';
import { jsonScalar, wireScalar } from './scalars';
import { valueTypeOf } from './values';

const listOf = (type: GraphQLInputType): GraphQLInputType =>
  new GraphQLList(new GraphQLNonNull(type));
const wholeNumber = new GraphQLNonNull(GraphQLInt);
const path = { type: new GraphQLNonNull(GraphQLString), description: 'Such as `author.name`.' };

const sumScalar = wireScalar(
  '_Sum',
  'A number. Beyond 9007199254740991, where a number would lose digits, it is a string.',
);

const havingType = new GraphQLInputObjectType({
  name: '_Having',
  description: 'A condition on groups.',
  fields: {
    of: {
      type: new GraphQLNonNull(GraphQLString),
      description: '`count`, a figure such as `sum.price`, or a path of `groupBy`.',
    },
    ...Object.fromEntries(
      ['eq', 'neq', 'gt', 'gte', 'lt', 'lte'].map((name) => [name, { type: jsonScalar }]),
    ),
    in: { type: new GraphQLList(jsonScalar) },
    nin: { type: new GraphQLList(jsonScalar) },
    is_null: { type: GraphQLBoolean },
  },
});

function figureType(
  asked: AggregateFunction,
  field: Field,
  type: GraphQLOutputType,
): GraphQLOutputType {
  if (asked === 'countDistinct') return wholeNumber;
  if (asked === 'sum') return new GraphQLNonNull(field.type.exact ? type : sumScalar);
  return asked === 'avg' && !field.type.exact ? GraphQLFloat : type;
}

function figuresType(
  registry: TypeRegistry,
  capabilities: Capabilities,
  asked: AggregateFunction,
): GraphQLObjectType {
  const isAdding = asked === 'sum' || asked === 'avg';
  const fields = capabilities.readable
    .map(({ field }) => field)
    .filter((field) => field.storage === 'column' && takesFunction(field, asked))
    .filter((field) => !isAdding || !(field.system || field.relation));
  const config = (field: Field): GraphQLFieldConfig<Row, unknown> => ({
    type: figureType(asked, field, valueTypeOf(registry, capabilities, field)),
    resolve: (figures) => own(figures, field.name),
  });
  // A name with `__` inside cannot be that of a resource's type or enum.
  return new GraphQLObjectType<Row>({
    name: `${capabilities.names.types.record}__${asked}`,
    fields: () => ({
      ...Object.fromEntries(fields.map((field) => [field.name, config(field)])),
      _at: {
        type: jsonScalar,
        args: { path },
        description: 'The same for a value that a path names.',
        resolve: (figures, args: { path: string }) => own(figures, args.path),
      },
    }),
  });
}

function groupType(registry: TypeRegistry, capabilities: Capabilities): GraphQLObjectType {
  const figures = aggregateFunctions.map((asked) => [
    asked,
    {
      type: new GraphQLNonNull(figuresType(registry, capabilities, asked)),
      resolve: (group: Group) => group[asked] ?? {},
    },
  ]);
  const fields: GraphQLFieldConfigMap<Group, unknown> = {
    group: {
      type: new GraphQLNonNull(jsonScalar),
      description: "The group's value for each path of `groupBy`.",
    },
    count: { type: wholeNumber },
    ...Object.fromEntries(figures),
  };
  return new GraphQLObjectType({ name: `${capabilities.names.types.record}__Group`, fields });
}

export function aggregateField(registry: TypeRegistry, capabilities: Capabilities): RootField {
  const page = new GraphQLObjectType({
    name: `${capabilities.names.types.record}__Groups`,
    fields: {
      groups: { type: recordsOf(groupType(registry, capabilities)) },
      total: { type: wholeNumber, description: 'The number of groups on all pages.' },
      nextCursor: { type: GraphQLString, description: 'For `after`. Null on the last page.' },
    },
  });
  return {
    type: new GraphQLNonNull(page),
    description: `Counts, sums and the like of ${capabilities.resource.name}: 25 groups, or \`limit\`.`,
    args: {
      ...filterArguments(registry, capabilities),
      groupBy: {
        type: listOf(GraphQLString),
        description: 'Paths such as `author.name` or `created_at.month`.',
      },
      having: { type: listOf(havingType), description: 'All of them must hold.' },
      sort: { type: listOf(GraphQLString), description: 'Such as `-count` or `sum.price`.' },
      limit: { type: GraphQLInt },
      offset: { type: GraphQLInt },
      after: { type: GraphQLString, description: 'The nextCursor of the page before.' },
    },
  };
}
