import { isPlainObject, own } from '../../../core/json/value';
import type { FieldValidator } from '../../extensions/types';
import type { ArrayField, BlocksField, InnerFields, ObjectField } from '../fields';
import { reasonOf } from '../mistake';
import type { CompiledField, DataField } from './field';
import { inTurn } from './values';

type Check = FieldValidator<unknown>;
type Compile = (name: string, field: DataField) => CompiledField;

export interface CompiledInside {
  /** Options of the field, in the definition's spelling. */
  options: object;
  checks: Check[];
  /** Paths below the field: each new one, with the name that it had. */
  renames: [path: string, from: string][];
}

/** Runs an inner field's validator on its value in each item of one kind. */
function onMembers(kind: string, name: string, check: Check): Check {
  return async (value, context) => {
    for (const [position, item] of [value].flat().entries()) {
      if (!isPlainObject(item) || (kind !== '' && item._type !== kind)) continue;
      const member = own(item, name) ?? null;
      const validity = member === null || (await inTurn([check])(member, context));
      if (validity === true) continue;
      const path = Array.isArray(value) ? `${position}.${name}` : name;
      return `At ${path}: ${typeof validity === 'string' ? validity : 'this is not valid.'}`;
    }
    return true;
  };
}

function compileKind(kind: string, fields: InnerFields, compile: Compile): CompiledInside {
  const prefix = kind && `${kind}.`;
  const compiled = Object.entries(fields).map(([name, field]) => {
    try {
      if (field.access ?? field.permission) throw new Error('only a whole field has access rules.');
      return compile(name, field);
    } catch (error) {
      throw new Error(`in "${prefix}${name}": ${reasonOf(error)}`, { cause: error });
    }
  });
  return {
    options: { fields: compiled.map(({ input }) => input) },
    checks: compiled.flatMap(({ input, code }) =>
      code.validator ? onMembers(kind, input.name, inTurn([code.validator])) : [],
    ),
    renames: compiled.flatMap(({ input: { name }, renamedFrom, innerRenames }) => [
      ...(renamedFrom === undefined
        ? []
        : [[prefix + name, renamedFrom] satisfies [string, string]]),
      ...innerRenames.map(([path, from]): [string, string] => [`${prefix}${name}.${path}`, from]),
    ]),
  };
}

/** A model names its inner fields and kinds as it names its fields: by the keys of an object. */
export function compileInside(
  field: Partial<
    Pick<ObjectField, 'fields'> & Pick<BlocksField, 'blocks'> & Pick<ArrayField, 'items'>
  > & { type: string },
  compile: Compile,
): CompiledInside {
  const { fields, blocks, items } = field;
  if (fields) return compileKind('', fields, compile);
  if (items && 'fields' in items) {
    const inside = compileKind('', items.fields, compile);
    return { ...inside, options: { items: { ...items, ...inside.options } } };
  }
  const kinds = Object.entries(blocks ?? {}).map(([name, { renamedFrom, ...kind }]) => {
    const inside = compileKind(name, kind.fields ?? {}, compile);
    if (renamedFrom !== undefined) inside.renames.push([name, renamedFrom]);
    return { ...inside, options: { name, ...kind, ...inside.options } };
  });
  return {
    options: blocks ? { blocks: kinds.map(({ options }) => options) } : {},
    checks: kinds.flatMap(({ checks }) => checks),
    renames: kinds.flatMap(({ renames }) => renames),
  };
}
