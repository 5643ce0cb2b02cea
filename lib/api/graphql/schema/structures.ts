import {
  type GraphQLFieldConfig,
  type GraphQLInputFieldConfig,
  GraphQLInputObjectType,
  type GraphQLInputType,
  GraphQLInterfaceType,
  GraphQLList,
  GraphQLNonNull,
  GraphQLObjectType,
  type GraphQLOutputType,
  GraphQLString,
} from 'graphql';
import { own } from '../../../core/json/value';
import type { Field, Kind, Row, Structure } from '../../../core/schema/model';
import { fieldsWithin } from '../../../core/schema/structure/walk';
import type { Capabilities } from '../../capabilities';
import { innerPopulatedName } from '../plan/query';
import type { TypeRegistry } from './registry';
import { valueTypeOf } from './values';

/**
 * The types of objects and blocks. Each is named for its path, as `Page_sections__hero` is, since no
 * name of a field or a kind holds two underscores.
 */

export interface Place {
  registry: TypeRegistry;
  capabilities: Capabilities;
  /** The names of the fields and kinds that lead to the field, and its own. */
  path: string[];
}

export const within = (place: Place, ...names: string[]): Place => ({
  ...place,
  path: [...place.path, ...names.filter(Boolean)],
});

export const suffixOf = ({ path }: Place): string => path.join('__');

/** An inner field under its whole path, for which an enum's type is named. */
export const qualified = (place: Place, field: Field): Field => ({
  ...field,
  name: suffixOf(place),
});

type RecordTypeOf = (registry: TypeRegistry, capabilities: Capabilities) => GraphQLObjectType;
type Member = [string, GraphQLFieldConfig<Row, unknown>];

const text = new GraphQLNonNull(GraphQLString);
const tags = {
  _type: { type: text, description: 'The kind of block.' },
  _key: { type: text, description: 'Stays the same while the block is edited or moved.' },
};

function outputMembers(place: Place, field: Field, recordType: RecordTypeOf): Member[] {
  const { registry, path } = place;
  const { relation, definition } = field;
  const type = outputTypeOf(place, field, recordType);
  const value: Member[1] = {
    type: definition.required ? new GraphQLNonNull(type) : type,
    description: definition.description ?? definition.displayName,
    resolve: (item) => own(item, field.name),
  };
  const target = relation && registry.readable(relation.target);
  if (!relation || !target) return [[field.name, value]];

  const { many } = relation;
  const record = recordType(registry, target);
  const populated: Member[1] = {
    type: many ? new GraphQLNonNull(new GraphQLList(new GraphQLNonNull(record))) : record,
    description: definition.description,
    extensions: { meaning: { kind: 'relation', relation: path.join('.'), many, isInner: true } },
    resolve: (item, _args, _context, { fieldNodes }) =>
      own(item, innerPopulatedName(path.join('.'), fieldNodes)) ?? (many ? [] : null),
  };
  // A relation with its field's own name takes the place of the key.
  return [
    [field.name, value],
    [relation.name, populated],
  ];
}

function kindType(
  outer: Place,
  kind: Kind,
  recordType: RecordTypeOf,
  block?: GraphQLInterfaceType,
): GraphQLObjectType {
  const place = within(outer, kind.name);
  const fields = (): Record<string, Member[1]> => ({
    ...(block && tags),
    ...Object.fromEntries(
      kind.fields.flatMap((field) => outputMembers(within(place, field.name), field, recordType)),
    ),
  });
  return place.registry.named(
    `${place.capabilities.names.types.record}_${suffixOf(place)}`,
    (name) =>
      new GraphQLObjectType({
        name,
        description: kind.description ?? kind.displayName,
        interfaces: block && [block],
        fields,
      }),
  );
}

function blockType(
  place: Place,
  { kinds }: Structure,
  recordType: RecordTypeOf,
): GraphQLInterfaceType {
  const { registry, capabilities } = place;
  return registry.named(`${capabilities.names.types.record}_${suffixOf(place)}`, (name) => {
    const types = new Map<string, GraphQLObjectType>();
    const block = new GraphQLInterfaceType({
      name,
      fields: tags,
      resolveType: (item: Row) => types.get(String(item._type))?.name,
      extensions: { kinds: types },
    });
    for (const kind of kinds) types.set(kind.name, kindType(place, kind, recordType, block));
    return block;
  });
}

export function outputTypeOf(
  place: Place,
  field: Field,
  recordType: RecordTypeOf,
): GraphQLOutputType {
  const { structure } = field;
  const kind = structure?.kinds[0];
  if (!structure || !kind)
    return valueTypeOf(place.registry, place.capabilities, qualified(place, field));
  const item = structure.tagged
    ? blockType(place, structure, recordType)
    : kindType(place, kind, recordType);
  return structure.list ? new GraphQLList(new GraphQLNonNull(item)) : item;
}

/** The types of all kinds of blocks. Only their interfaces are reached from a record. */
export function blockTypes(
  place: Place,
  field: Field,
  recordType: RecordTypeOf,
): GraphQLObjectType[] {
  const { structure } = field;
  if (!structure || !fieldsWithin(field).some((each) => each.structure?.tagged)) return [];
  const inner = structure.kinds.flatMap(({ name, fields }) =>
    fields.flatMap((each) => blockTypes(within(place, name, each.name), each, recordType)),
  );
  const own = structure.tagged ? blockType(place, structure, recordType).extensions.kinds : null;
  return [...(own?.values() ?? []), ...inner];
}

function inputObject(
  place: Place,
  members: () => [string, GraphQLInputFieldConfig][],
  isOneOf = false,
): GraphQLInputObjectType {
  const fields = (): Record<string, GraphQLInputFieldConfig> => Object.fromEntries(members());
  const description = isOneOf ? 'One block, under the name of its kind.' : undefined;
  return place.registry.named(
    `${place.capabilities.names.types.createInput}_${suffixOf(place)}`,
    (name) => new GraphQLInputObjectType({ name, description, fields, isOneOf }),
  );
}

function kindInput(outer: Place, kind: Kind): GraphQLInputObjectType {
  const place = within(outer, kind.name);
  const member = (field: Field): [string, GraphQLInputFieldConfig] => {
    const { required, defaultValue = null, description } = field.definition;
    const type = inputTypeOf(within(place, field.name), field);
    const isNeeded = required && defaultValue === null;
    return [field.name, { type: isNeeded ? new GraphQLNonNull(type) : type, description }];
  };
  const key = { type: GraphQLString, description: 'Leave it out of a new block.' };
  const tagged: [string, GraphQLInputFieldConfig][] = kind.name ? [['_key', key]] : [];
  return inputObject(place, () => [...tagged, ...kind.fields.map(member)]);
}

export function inputTypeOf(place: Place, field: Field): GraphQLInputType {
  const { structure } = field;
  const only = structure?.kinds[0];
  if (!structure || !only)
    return valueTypeOf(place.registry, place.capabilities, qualified(place, field));
  const choices = (): [string, GraphQLInputFieldConfig][] =>
    structure.kinds.map((kind) => [kind.name, { type: kindInput(place, kind) }]);
  const item = structure.tagged ? inputObject(place, choices, true) : kindInput(place, only);
  return structure.list ? new GraphQLList(new GraphQLNonNull(item)) : item;
}
