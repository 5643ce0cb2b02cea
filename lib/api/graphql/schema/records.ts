import {
  type GraphQLFieldConfig,
  type GraphQLFieldResolver,
  GraphQLInt,
  GraphQLList,
  GraphQLNonNull,
  GraphQLObjectType,
  type GraphQLOutputType,
  GraphQLString,
} from 'graphql';
import { own } from '../../../core/json/value';
import type { Capabilities, ReadableField } from '../../capabilities';
import type { Relation, Row } from '../../../core/schema/model';
import { populatedName } from '../plan/query';
import { listArguments } from './arguments';
import type { TypeRegistry } from './registry';
import { outputTypeOf } from './structures';

type RecordField = GraphQLFieldConfig<Row, unknown>;

/** The default resolver would call what a record inherits, for a field named `constructor`. */
const readValue: GraphQLFieldResolver<Row, unknown> = (record, _args, _context, { fieldName }) =>
  own(record, fieldName);

export function recordsOf(type: GraphQLObjectType): GraphQLOutputType {
  return new GraphQLNonNull(new GraphQLList(new GraphQLNonNull(type)));
}

function valueField(
  registry: TypeRegistry,
  capabilities: Capabilities,
  readable: ReadableField,
): RecordField {
  const { field, always, nullable } = readable;
  const type = outputTypeOf({ registry, capabilities, path: [field.name] }, field, recordType);
  const isSure =
    field === capabilities.resource.id || (always && !nullable && !capabilities.writesBlindly);
  return {
    type: isSure ? new GraphQLNonNull(type) : type,
    description: field.definition.description ?? field.definition.displayName,
    extensions: { meaning: { kind: 'value', field: field.name } },
    resolve: readValue,
  };
}

function relationField(registry: TypeRegistry, relation: Relation): RecordField {
  const { name, many, field } = relation;
  const target = registry.targetOf(relation);
  const type = recordType(registry, target);
  return {
    type: many ? recordsOf(type) : type,
    args: many ? listArguments(registry, target) : undefined,
    description: field?.definition.description,
    extensions: { meaning: { kind: 'relation', relation: name, many } },
    resolve: (record, _args, _context, { path }) => {
      const above = typeof path.prev?.key === 'number' ? path.prev.prev : path.prev;
      return own(record, populatedName(String(above?.key), String(path.key))) ?? (many ? [] : null);
    },
  };
}

function countsFields({ names, relations }: Capabilities): [string, RecordField][] {
  const counted = relations.filter(({ many }) => many);
  if (counted.length === 0) return [];
  const fields = counted.map(({ name }) => [name, { type: GraphQLInt, resolve: readValue }]);
  const name = `${names.types.record}__Counts`;
  const type = new GraphQLObjectType({ name, fields: Object.fromEntries(fields) });
  const description = 'How many related records you may read.';
  return [
    [
      '_counts',
      { type, description, extensions: { meaning: { kind: 'counts' } }, resolve: readValue },
    ],
  ];
}

export function recordType(registry: TypeRegistry, capabilities: Capabilities): GraphQLObjectType {
  const { description, displayName } = capabilities.resource.definition;
  // A relation with its field's own name takes the place of the key.
  const generated = (): Record<string, RecordField> =>
    Object.fromEntries([
      ...capabilities.readable.map((each) => [
        each.field.name,
        valueField(registry, capabilities, each),
      ]),
      ...capabilities.relations.map((relation) => [
        relation.name,
        relationField(registry, relation),
      ]),
      ...countsFields(capabilities),
    ]);
  const fields = (): Record<string, RecordField> => {
    const own = Object.entries(generated());
    const added = registry.custom?.at(registry, 'typeFields', own, capabilities.resource.name);
    return Object.fromEntries([...own, ...(added ?? [])]);
  };
  return registry.named(
    capabilities.names.types.record,
    (name) => new GraphQLObjectType({ name, description: description ?? displayName, fields }),
  );
}

export function pageType(registry: TypeRegistry, capabilities: Capabilities): GraphQLObjectType {
  return new GraphQLObjectType({
    name: capabilities.names.types.page,
    fields: {
      records: {
        type: recordsOf(recordType(registry, capabilities)),
        extensions: { meaning: { kind: 'records' } },
      },
      total: { type: new GraphQLNonNull(GraphQLInt), description: 'Of all pages.' },
      nextCursor: { type: GraphQLString, description: 'For `after`. Null on the last page.' },
    },
  });
}
