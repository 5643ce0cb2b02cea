import {
  GraphQLBoolean,
  type GraphQLInputFieldConfig,
  GraphQLInputObjectType,
  GraphQLList,
  GraphQLNonNull,
} from 'graphql';
import type { Field, Structure } from '../../../core/schema/model';
import { membersOf } from '../../../core/query/derived/members';
import { type Place, qualified, suffixOf, within } from './structures';

type Members = Record<string, GraphQLInputFieldConfig>;
type ValueFilter = (field: Field) => GraphQLInputFieldConfig;

function itemFilter(
  place: Place,
  structure: Structure,
  ofValue: ValueFilter,
): GraphQLInputObjectType {
  const fields = (): Members => {
    const members = membersOf(structure).map((field) => {
      // An enum here may join the values of several kinds, so its type is none of theirs.
      const inner = within(place, field.name);
      const named = field.type.enumerated ? within(inner, '_') : inner;
      return [field.name, filterOf(named, field, ofValue)];
    });
    const self = itemFilter(place, structure, ofValue);
    const terms = { type: new GraphQLList(new GraphQLNonNull(self)) };
    const presence = { type: GraphQLBoolean, extensions: { meaning: 'presence' } };
    return {
      ...Object.fromEntries(members),
      ...(!structure.list && { _is_null: presence }),
      ...{ _and: terms, _or: terms, _not: { type: self } },
    };
  };
  return place.registry.named(
    `${place.capabilities.names.types.filter}_${suffixOf(place)}`,
    (name) => new GraphQLInputObjectType({ name, fields }),
  );
}

/** An object is filtered as a to-one relation is, and a list of them as a to-many. */
export function filterOf(
  place: Place,
  field: Field,
  ofValue: ValueFilter,
): GraphQLInputFieldConfig {
  const { structure } = field;
  if (!structure) return ofValue(qualified(place, field));
  const item = { type: itemFilter(place, structure, ofValue) };
  if (!structure.list) return { ...item, extensions: { meaning: 'one' } };
  const type = place.registry.named(
    `${place.capabilities.names.types.listFilter}_${suffixOf(place)}`,
    (name) => new GraphQLInputObjectType({ name, fields: { some: item, none: item, every: item } }),
  );
  return { type, extensions: { meaning: 'many' } };
}
