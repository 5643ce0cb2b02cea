import type { ValueOptions } from '../../schema/definition';
import { fieldTypes } from '../../schema/fields';
import type { Field, Structure } from '../../schema/model';
import { plainField } from '../../schema/plain-field';
import { equals, type Filter, nothing } from '../filter';
import { derivedField } from './derived';
import { pathValue } from './json-path';

function memberField(name: string, options: ValueOptions, structure?: Structure): Field {
  const type = fieldTypes[options.type];
  return { ...plainField(name, name, options, type), structure };
}

/** Rules do not bind what is looked for. */
function searchedAs({ options: { type, enumValues, items }, storage }: Field): ValueOptions {
  return storage === 'column' ? { type, enumValues, items } : { type: 'array', items: { type } };
}

/** One field for all the kinds that have this name. Where their types differ, it is any JSON. */
function merged(name: string, fields: Field[]): Field {
  const all = fields.map(searchedAs);
  const [first] = all;
  const isLike = ({ type, items }: ValueOptions): boolean =>
    type === first?.type && items?.type === first.items?.type;
  if (!first || !all.every(isLike)) {
    const isText = all.every(({ type }) => fieldTypes[type].textual);
    return memberField(name, { type: isText ? 'text' : 'json' });
  }
  const valuesOf = (some: (ValueOptions | undefined)[]): string[] => [
    ...new Set(some.flatMap((each) => each?.enumValues ?? [])),
  ];
  const items = first.items && { ...first.items, enumValues: valuesOf(all.map((o) => o.items)) };
  const structures = fields.flatMap(({ structure }) => structure ?? []);
  const kinds = structures.flatMap((structure) => structure.kinds);
  const options = { type: first.type, enumValues: valuesOf(all), items };
  return memberField(name, options, structures[0] && { ...structures[0], kinds });
}

const known = new WeakMap<Structure, Field[]>();

/** What a path can name in any item of a structure. */
export function membersOf(structure: Structure): Field[] {
  const found = known.get(structure);
  if (found) return found;
  const byName = new Map<string, Field[]>();
  for (const field of structure.kinds.flatMap(({ fields }) => fields)) {
    byName.set(field.name, [...(byName.get(field.name) ?? []), field]);
  }
  const members = [...byName].map(([name, fields]) => merged(name, fields));
  if (structure.tagged) {
    const enumValues = [...new Set(structure.kinds.map(({ name }) => name))];
    members.unshift(
      memberField('_type', { type: 'enum', enumValues }),
      memberField('_key', { type: 'string' }),
    );
  }
  known.set(structure, members);
  return members;
}

/** One path from the column, however many steps led here, so that an index on the path is used. */
function valueIn(of: Field, key: string, options: ValueOptions, structure?: Structure): Field {
  const { derived } = of;
  const [column, keys] = derived?.kind === 'path' ? [derived.of, derived.keys] : [of, []];
  return { ...pathValue(column, [...keys, key], options), structure };
}

/** A member of the object that `of` holds, in the member's own type. */
export function memberValue(of: Field, { name, options, structure }: Field): Field {
  return valueIn(of, name, options, structure);
}

/** The item at one position of the list that `of` holds. */
export function itemValue(of: Field, structure: Structure, position: string): Field {
  return valueIn(of, position, { type: 'object' }, { ...structure, list: false });
}

/** The only column of the rows on which the `where` of a `some` value is tested. */
export const itemColumn = memberField('item', { type: 'json' });

export function someItem(of: Field, where: Filter): Filter {
  if (where === nothing) return nothing;
  const identity = { name: `${of.name}._some`, uid: `${of.uid}._some` };
  const options = { type: 'boolean' } as const;
  return equals(derivedField({ kind: 'some', where, of }, { ...identity, options }), true);
}
