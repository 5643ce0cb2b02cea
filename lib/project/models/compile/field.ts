import { isSnaplineError } from '../../../core/errors';
import type { FieldCode } from '../../extensions/types';
import type { FieldInput } from '../../../core/schema/definition';
import { typeNamed } from '../../../core/schema/fields';
import { shortRelationName } from '../../../core/schema/names';
import { parseDefinition } from '../../../core/schema/parse';
import type { FieldDefinition, IdField, RelationField } from '../fields';
import { splitAccess } from './access';
import { type CompiledInside, compileInside } from './inner';
import { compileValue, inTurn } from './values';

export type DataField = Exclude<FieldDefinition, IdField>;

export interface CompiledField {
  input: FieldInput;
  code: FieldCode;
  renamedFrom?: string;
  innerRenames: CompiledInside['renames'];
}

const relationTypes = {
  belongsTo: 'many-to-one',
  oneToOne: 'one-to-one',
  hasOne: 'one-to-one',
  hasMany: 'one-to-many',
  manyToMany: 'many-to-many',
} as const;

/** The name of the field that holds a relation's keys. */
export function keyFieldName(name: string, { kind, foreignKey }: RelationField): string {
  if (kind === 'hasMany') return name;
  if (kind === 'manyToMany' || shortRelationName(name) !== null) return foreignKey ?? name;
  return foreignKey ?? `${name}Id`;
}

function relationOptions(name: string, field: RelationField): { type: string; name: string } {
  const { model, kind, foreignKey, references, inverse, onDelete, onUpdate, through, ...rest } =
    field;
  const keyName = keyFieldName(name, field);
  const isDerived = keyName === name || shortRelationName(keyName) === name;
  const relations = {
    resource: model,
    type: relationTypes[kind],
    field: kind === 'hasMany' ? foreignKey : references,
    name: isDerived ? undefined : name,
    inverse,
    onDelete,
  };
  return { ...rest, ...{ relations }, name: keyName };
}

/** Checks a part of a definition, in which `undefined` means absent. */
export function parsePart(definition: object, within: RegExp): ReturnType<typeof parseDefinition> {
  const withoutUndefined = JSON.parse(
    JSON.stringify(definition, (key, value) => {
      if (typeof value === 'function') throw new Error(`${key} cannot be a function.`);
      return value;
    }),
  );
  try {
    return parseDefinition(withoutUndefined);
  } catch (error) {
    if (!isSnaplineError(error)) throw error;
    const problems = (error.options.details ?? []).map(({ message }) =>
      message.replace(within, ''),
    );
    throw new Error(problems.join(' '), { cause: error });
  }
}

function defaultOf(value: unknown, type: unknown): unknown {
  if (typeof value === 'function') {
    throw new Error('default must be a value. To work one out, use a beforeCreate hook.');
  }
  if (!(value instanceof Date)) return value;
  return typeNamed(type)?.fromTime?.(value.toISOString()) ?? value.toISOString();
}

export function compileField(name: string, field: DataField): CompiledField {
  const { default: defaultValue, access, permission, renamedFrom } = field;
  if (access && permission) throw new Error('access and permission are one option. Keep one.');
  const spec = field.type === 'relation' ? relationOptions(name, field) : { ...field, name };
  const taken = {
    default: undefined,
    access: undefined,
    permission: undefined,
    renamedFrom: undefined,
  };
  const inside = compileInside(field, compileField);
  const { options, checks: own } = compileValue({ ...spec, ...taken, ...inside.options });
  const checks = [...inside.checks, ...own];
  const rules = access ?? permission;
  const split = rules && splitAccess(rules);

  const given = {
    ...options,
    defaultValue: defaultOf(defaultValue, options.type),
    access: split?.rules,
  };
  const [input] = parsePart({ name: 'model', fields: [given] }, /^fields\.0(\.|: )/).fields;
  if (!input) throw new Error('it has no definition.');
  const code = {
    ...(checks.length > 0 && { validator: inTurn(checks) }),
    ...(split && Object.keys(split.functions).length > 0 && { permission: split.functions }),
  };
  return { input, code, renamedFrom, innerRenames: inside.renames };
}
