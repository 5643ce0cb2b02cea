import { membersOf } from '../../core/query/derived/members';
import type { Field, Kind, Resource, Structure } from '../../core/schema/model';

type TypeOf = (field: Field) => string;

export interface StructureWriter {
  direction: 'out' | 'in';
  typeOf: TypeOf;
  /** The resources whose records stand in inner relations. Absent when nothing is populated. */
  populates?: readonly Resource[];
}

function membersFor(field: Field, { direction, typeOf, populates }: StructureWriter): string[] {
  const { name, relation, definition, storage } = field;
  const { required, defaultValue = null } = definition;
  const orNull = required || storage !== 'column' ? '' : ' | null';
  const isOptional = direction === 'in' && (!required || defaultValue !== null);
  const inherited = isOptional && name in {} ? ` | Api.Inherited<"${name}">` : '';
  const plain = `${name}${isOptional ? '?' : ''}: ${typeOf(field)}${orNull}${inherited}`;
  if (!relation || !populates?.includes(relation.target)) return [plain];

  const record = `Resources["${relation.target.name}"]["record"]`;
  if (relation.name !== name) {
    return [plain, `${relation.name}: ${record}${relation.many ? '[]' : ' | null'}`];
  }
  // The key of a record that is hidden from the reader stays.
  const item = `${record} | ${typeOf({ ...field, storage: 'column' })}`;
  return [`${name}: ${relation.many ? `(${item})[]` : item + orNull}`];
}

function kindType({ name, fields }: Kind, writer: StructureWriter): string {
  const tags = name
    ? [`_type: "${name}"`, `_key${writer.direction === 'in' ? '?' : ''}: string`]
    : [];
  return `{ ${[...tags, ...fields.flatMap((field) => membersFor(field, writer))].join('; ')} }`;
}

/** One object of a structure. Blocks are a union, which `_type` tells apart. */
export function objectType({ kinds }: Structure, writer: StructureWriter): string {
  return kinds.map((kind) => kindType(kind, writer)).join(' | ');
}

/** A member of a filter for each path inside a field. */
export function pathFilters({ structure }: Field, path: string, filterOf: TypeOf): string[] {
  return (structure ? membersOf(structure) : []).flatMap((member) => [
    `"${path}${member.name}": ${filterOf(member)};`,
    ...pathFilters(member, `${path}${member.name}.`, filterOf),
  ]);
}
