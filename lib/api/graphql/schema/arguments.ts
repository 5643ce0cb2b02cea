import {
  GraphQLBoolean,
  GraphQLEnumType,
  type GraphQLFieldConfigArgumentMap,
  GraphQLID,
  type GraphQLInputFieldConfig,
  GraphQLInputObjectType,
  type GraphQLInputType,
  GraphQLInt,
  GraphQLList,
  GraphQLNonNull,
  GraphQLString,
  isListType,
} from 'graphql';
import { type Capabilities, operatorsFor, type ReadableField } from '../../capabilities';
import { type Operator, takesList } from '../../../core/query/operators';
import type { SortTerm } from '../../../core/query/query';
import { fieldTypes } from '../../../core/schema/fields';
import type { FieldType } from '../../../core/schema/fields/field-type';
import type { Field, Relation } from '../../../core/schema/model';
import { countFilter, insideFilters } from './inside';
import type { TypeRegistry } from './registry';
import { jsonScalar } from './scalars';
import { filterOf } from './structure-filters';
import { itemTypeOf, type ValueType } from './values';

const operatorHints: Partial<Record<Operator, string>> = {
  eq: 'With null, the same as is_null.',
  neq: 'Matches all that eq does not, nulls included.',
  contains: 'Literal text; for an array, an item.',
  like: 'An SQL pattern with % and _.',
  regex: 'No lookaround or back-references.',
  similar: 'An SQL SIMILAR TO pattern.',
};

function operatorsType(name: string, value: ValueType, type: FieldType): GraphQLInputObjectType {
  const operandOf = (operator: Operator): GraphQLInputType => {
    if (operator === 'is_null') return GraphQLBoolean;
    if (takesList(operator)) return new GraphQLList(value);
    return type.list || operatorsFor(fieldTypes.number).includes(operator) ? value : GraphQLString;
  };
  const members = operatorsFor(type).map((operator) => [
    operator,
    { type: operandOf(operator), description: operatorHints[operator] },
  ]);
  const fields = { ...Object.fromEntries(members), ...insideFilters(type) };
  return new GraphQLInputObjectType({ name, fields });
}

function valueFilter(
  registry: TypeRegistry,
  capabilities: Capabilities,
  field: Field,
): GraphQLInputFieldConfig {
  const value = itemTypeOf(registry, capabilities, field);
  const extensions = { meaning: field.type.structured ? 'json' : 'value' } as const;
  if (isListType(value)) {
    const type = registry.named('ArrayFilter', (name) =>
      operatorsType(name, jsonScalar, field.type),
    );
    return { type, extensions };
  }
  const isEnum = value.name.includes('_');
  const name = isEnum ? `${capabilities.names.types.filter}_${field.name}` : `${value.name}Filter`;
  // Ids of every kind share one filter, which has the operators that fit them all.
  const kind = value === GraphQLID ? fieldTypes.uuid : field.type;
  return { type: registry.named(name, () => operatorsType(name, value, kind)), extensions };
}

function listFilterType(
  registry: TypeRegistry,
  capabilities: Capabilities,
): GraphQLInputObjectType {
  return registry.named(capabilities.names.types.listFilter, (name) => {
    const type = filterType(registry, capabilities);
    const fields = {
      some: { type, description: 'At least one related record matches.' },
      none: { type, description: 'No related record matches.' },
      every: { type, description: 'No related record fails to match.' },
      _count: { type: countFilter, description: 'The number of related records.' },
    };
    return new GraphQLInputObjectType({ name, fields });
  });
}

function relationFilter(registry: TypeRegistry, relation: Relation): GraphQLInputFieldConfig {
  const target = registry.targetOf(relation);
  return relation.many
    ? { type: listFilterType(registry, target), extensions: { meaning: 'many' } }
    : { type: filterType(registry, target), extensions: { meaning: 'one' } };
}

export function filterType(
  registry: TypeRegistry,
  capabilities: Capabilities,
): GraphQLInputObjectType {
  const fields = (): Record<string, GraphQLInputFieldConfig> => {
    const self = filterType(registry, capabilities);
    const terms = new GraphQLList(new GraphQLNonNull(self));
    return Object.fromEntries([
      ...capabilities.readable.map(({ field }) => [
        field.name,
        filterOf({ registry, capabilities, path: [field.name] }, field, (each) =>
          valueFilter(registry, capabilities, each),
        ),
      ]),
      ...capabilities.relations.map((relation) => [
        relation.name,
        relationFilter(registry, relation),
      ]),
      // No field's name starts with an underscore.
      ['_and', { type: terms }],
      ['_or', { type: terms }],
      ['_not', { type: self }],
    ]);
  };
  return registry.named(
    capabilities.names.types.filter,
    (name) => new GraphQLInputObjectType({ name, description: 'All members must hold.', fields }),
  );
}

function sortValues({ field: { name }, nullable }: ReadableField): [string, { value: SortTerm }][] {
  const places = nullable ? [false, true] : [false];
  return places.flatMap((nullsFirst) =>
    [false, true].map((descending): [string, { value: SortTerm }] => [
      `${name}_${descending ? 'DESC' : 'ASC'}${nullsFirst ? '_NULLS_FIRST' : ''}`,
      { value: { field: name, descending, nullsFirst } },
    ]),
  );
}

/** No field's name has `__` in it, or starts with `_`. */
function derivedSortValues({
  relations,
  searchable,
}: Capabilities): [string, { value: SortTerm }][] {
  const term = (field: string, descending: boolean): { value: SortTerm } => ({
    value: { field, descending, nullsFirst: false },
  });
  const counts = relations
    .filter(({ many }) => many)
    .flatMap(({ name }): [string, { value: SortTerm }][] => [
      [`${name}__count_ASC`, term(`${name}._count`, false)],
      [`${name}__count_DESC`, term(`${name}._count`, true)],
    ]);
  return searchable ? [...counts, ['_rank', term('_rank', false)]] : counts;
}

function sortType(registry: TypeRegistry, capabilities: Capabilities): GraphQLEnumType {
  return registry.named(capabilities.names.types.sort, (name) => {
    const values = capabilities.readable.filter(({ sortable }) => sortable).flatMap(sortValues);
    const all = [...values, ...derivedSortValues(capabilities)];
    return new GraphQLEnumType({ name, values: Object.fromEntries(all) });
  });
}

export function filterArguments(
  registry: TypeRegistry,
  capabilities: Capabilities,
): GraphQLFieldConfigArgumentMap {
  const description = 'Each word must start a word of some searchable field.';
  return {
    filter: { type: filterType(registry, capabilities) },
    ...(capabilities.searchable && { search: { type: GraphQLString, description } }),
    tz: { type: GraphQLString, description: 'The time zone of days and months. UTC if absent.' },
  };
}

export function listArguments(
  registry: TypeRegistry,
  capabilities: Capabilities,
): GraphQLFieldConfigArgumentMap {
  return {
    ...filterArguments(registry, capabilities),
    sort: { type: new GraphQLList(new GraphQLNonNull(sortType(registry, capabilities))) },
    orderBy: {
      type: new GraphQLList(new GraphQLNonNull(GraphQLString)),
      description: 'Paths to sort by after `sort`, such as `-author.name` or `attrs.size`.',
    },
    limit: { type: GraphQLInt },
    offset: { type: GraphQLInt },
  };
}
