import type { ValueOptions } from '../../schema/definition';
import { fieldTypes } from '../../schema/fields';
import type { Field, Structure } from '../../schema/model';
import { compileValueCheck } from '../../schema/value';

function plainField(name: string, options: ValueOptions, structure?: Structure): Field {
  const type = fieldTypes[options.type];
  return {
    uid: name,
    name,
    definition: { uid: name, name, type: options.type },
    system: false,
    storage: 'column',
    type,
    options,
    check: (input) => compileValueCheck(options, type)(input),
    relation: null,
    structure,
  };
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
    return plainField(name, { type: isText ? 'text' : 'json' });
  }
  const valuesOf = (some: (ValueOptions | undefined)[]): string[] => [
    ...new Set(some.flatMap((each) => each?.enumValues ?? [])),
  ];
  const items = first.items && { ...first.items, enumValues: valuesOf(all.map((o) => o.items)) };
  const structures = fields.flatMap(({ structure }) => structure ?? []);
  const kinds = structures.flatMap((structure) => structure.kinds);
  const options = { type: first.type, enumValues: valuesOf(all), items };
  return plainField(name, options, structures[0] && { ...structures[0], kinds });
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
      plainField('_type', { type: 'enum', enumValues }),
      plainField('_key', { type: 'string' }),
    );
  }
  known.set(structure, members);
  return members;
}
