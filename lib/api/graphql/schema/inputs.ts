import {
  GraphQLBoolean,
  GraphQLID,
  type GraphQLInputFieldConfig,
  GraphQLInputObjectType,
  type GraphQLInputType,
  GraphQLList,
  GraphQLNonNull,
  GraphQLString,
} from 'graphql';
import type { Field, Relation } from '../../../core/schema/model';
import { takesIncrement, takesItems, takesPaths } from '../../../core/schema/operators';
import type { Capabilities, WritableField, WriteAction } from '../../capabilities';
import type { TypeRegistry } from './registry';
import { jsonScalar } from './scalars';
import { inputTypeOf } from './structures';
import { itemTypeOf } from './values';

/**
 * The input types of writes. Operators start with `_`, as no field does, and their types have `__`
 * in their names, as no resource has.
 */

type Member = [string, GraphQLInputFieldConfig];

export const listOf = (item: GraphQLInputType): GraphQLInputType =>
  new GraphQLList(item instanceof GraphQLNonNull ? item : new GraphQLNonNull(item));

const oneOrMany = ({ many }: Relation, item: GraphQLInputType): GraphQLInputType =>
  many ? listOf(item) : item;

const pathInput = new GraphQLInputObjectType({
  name: '_PathInput',
  fields: {
    path: { type: new GraphQLNonNull(GraphQLString), description: 'Such as `size.width`.' },
    value: { type: jsonScalar },
  },
});

function objectType(
  registry: TypeRegistry,
  name: string,
  members: () => Member[],
): GraphQLInputObjectType {
  const fields = (): Record<string, GraphQLInputFieldConfig> => Object.fromEntries(members());
  return registry.named(name, () => new GraphQLInputObjectType({ name, fields }));
}

function valueMembers(
  registry: TypeRegistry,
  capabilities: Capabilities,
  fields: WritableField[],
): Member[] {
  const members = fields.map(({ field, required, nestedKey }): Member => {
    const type = inputTypeOf({ registry, capabilities, path: [field.name] }, field);
    const { description } = field.definition;
    const isNeeded = required && !nestedKey;
    return [field.name, { type: isNeeded ? new GraphQLNonNull(type) : type, description }];
  });
  if (capabilities.takesPassword) members.push(['password', { type: GraphQLString }]);
  return members;
}

function operatorMembers(
  registry: TypeRegistry,
  capabilities: Capabilities,
  action: WriteAction,
): Member[] {
  const { writable, nested, names } = capabilities;
  // A new record has no value to change.
  const stored = action === 'update' ? writable.update.map(({ field }) => field) : [];
  const values = (takes: (field: Field) => boolean, type?: GraphQLInputType): Member[] =>
    stored
      .filter(takes)
      .map((field) => [
        field.name,
        { type: type ?? inputTypeOf({ registry, capabilities, path: [field.name] }, field) },
      ]);
  const related = (
    right: 'link' | 'create' | 'update' | 'delete',
    typeOf: (relation: Relation) => GraphQLInputType | null,
  ): Member[] =>
    nested[action].flatMap(({ relation, [right]: isAllowed }): Member[] => {
      const type = isAllowed && typeOf(relation);
      return type ? [[relation.name, { type }]] : [];
    });
  const keys = ({ many, field }: Relation): GraphQLInputType | null =>
    many ? listOf(field ? itemTypeOf(registry, capabilities, field) : GraphQLID) : null;
  // A relation with a field is linked through that field, unless it adds to stored links.
  const added = (relation: Relation): GraphQLInputType | null => {
    if (relation.field) return action === 'update' ? keys(relation) : null;
    return keys(relation) ?? (relation.target.fieldsByName.has('connect') ? null : GraphQLID);
  };
  const removed = action === 'update' ? [...values(takesItems), ...related('link', keys)] : [];

  const operators: [string, string, Member[]][] = [
    ['inc', 'Adds to numbers, atomically.', values(takesIncrement)],
    ['add', 'Adds items and links.', [...values(takesItems), ...related('link', added)]],
    ['remove', 'Removes items and links.', removed],
    ['set', 'Sets parts of JSON values.', values(takesPaths, listOf(pathInput))],
    [
      'create',
      'Creates related records.',
      related('create', (each) => oneOrMany(each, createInput(registry, registry.targetOf(each)))),
    ],
    [
      'update',
      'Changes related records.',
      related('update', (each) => {
        const target = registry.targetOf(each);
        return each.many ? listOf(changeInput(registry, target)) : updateInput(registry, target);
      }),
    ],
    [
      'delete',
      'Deletes related records.',
      related('delete', ({ many }) => (many ? listOf(GraphQLID) : GraphQLBoolean)),
    ],
  ];
  const owner = action === 'create' ? names.types.createInput : names.types.updateInput;
  return operators
    .filter(([, , members]) => members.length > 0)
    .map(([name, description, members]) => [
      `_${name}`,
      { type: objectType(registry, `${owner}__${name}`, () => members), description },
    ]);
}

export function createInput(
  registry: TypeRegistry,
  capabilities: Capabilities,
): GraphQLInputObjectType {
  return objectType(registry, capabilities.names.types.createInput, () => [
    ['id', { type: GraphQLID }],
    ...valueMembers(registry, capabilities, capabilities.writable.create),
    ...operatorMembers(registry, capabilities, 'create'),
  ]);
}

/** It is empty when the caller may change nothing. */
export function updateMembers(registry: TypeRegistry, capabilities: Capabilities): Member[] {
  return [
    ...valueMembers(registry, capabilities, capabilities.writable.update),
    ...operatorMembers(registry, capabilities, 'update'),
  ];
}

export function updateInput(
  registry: TypeRegistry,
  capabilities: Capabilities,
): GraphQLInputObjectType {
  const name = capabilities.names.types.updateInput;
  return objectType(registry, name, () => updateMembers(registry, capabilities));
}

function changeInput(registry: TypeRegistry, capabilities: Capabilities): GraphQLInputObjectType {
  return objectType(registry, `${capabilities.names.types.record}__ChangeInput`, () => [
    ['id', { type: new GraphQLNonNull(GraphQLID) }],
    ...updateMembers(registry, capabilities),
  ]);
}

/** For a record that may be new or stored, so nothing is required. */
function optionalMembers(registry: TypeRegistry, capabilities: Capabilities): Member[] {
  const { create, update } = capabilities.writable;
  const fields = [...create, ...update].map((each) => ({ ...each, required: false }));
  return [['id', { type: GraphQLID }], ...valueMembers(registry, capabilities, fields)];
}

export function upsertInput(
  registry: TypeRegistry,
  capabilities: Capabilities,
): GraphQLInputObjectType {
  return objectType(registry, `${capabilities.names.types.record}__UpsertInput`, () => [
    ...optionalMembers(registry, capabilities),
    ...operatorMembers(registry, capabilities, 'create'),
    ...operatorMembers(registry, capabilities, 'update'),
  ]);
}

/** The relations that a save can hold as records. */
export function treeRelations({ relations, nested }: Capabilities): Relation[] {
  const written = [...nested.create, ...nested.update].map(({ relation }) => relation);
  return relations.filter((relation) => written.includes(relation));
}

export function treeInput(
  registry: TypeRegistry,
  capabilities: Capabilities,
): GraphQLInputObjectType {
  // A relation with its field's own name takes the place of the key, as it does in a read.
  return objectType(registry, `${capabilities.names.types.record}__TreeInput`, () => [
    ...optionalMembers(registry, capabilities),
    ...treeRelations(capabilities).map((relation): Member => [
      relation.name,
      { type: oneOrMany(relation, treeInput(registry, registry.targetOf(relation))) },
    ]),
  ]);
}
