import type { SchemaObject } from 'openapi3-ts/oas31';
import type { Field, Kind, Structure } from '../../core/schema/model';
import { listOf, orNull, type Schema } from './parts';

type SchemaOf = (field: Field) => SchemaObject;

const key: SchemaObject = { type: 'string', pattern: '^[A-Za-z0-9_-]{1,64}$' };

function propertiesOf(field: Field, isWritten: boolean, schemaOf: SchemaOf): [string, Schema][] {
  const { name, relation, definition } = field;
  const value = definition.required ? schemaOf(field) : orNull(schemaOf(field));
  if (!relation || isWritten) return [[name, value]];
  const record: SchemaObject = { type: 'object', description: 'The record, when it is populated.' };
  if (relation.name !== name) {
    return [
      [name, value],
      [relation.name, relation.many ? listOf(record) : orNull(record)],
    ];
  }
  return [[name, { anyOf: [value, relation.many ? listOf({}) : record] }]];
}

function kindSchema(kind: Kind, isWritten: boolean, schemaOf: SchemaOf): SchemaObject {
  const isNeeded = ({ definition: { required, defaultValue = null } }: Field): boolean =>
    required === true && (!isWritten || defaultValue === null);
  const tags = kind.name ? (isWritten ? ['_type'] : ['_type', '_key']) : [];
  const required = [...tags, ...kind.fields.filter(isNeeded).map(({ name }) => name)];
  return {
    type: 'object',
    ...(kind.name && { title: kind.displayName ?? kind.name }),
    properties: {
      ...(kind.name && { _type: { type: 'string', enum: [kind.name] }, _key: key }),
      ...Object.fromEntries(
        kind.fields.flatMap((field) => propertiesOf(field, isWritten, schemaOf)),
      ),
    },
    ...(required.length > 0 && { required }),
  };
}

/** `schemaOf` describes an inner field. */
export function structureSchema(
  { kinds, list }: Structure,
  isWritten: boolean,
  schemaOf: SchemaOf,
): SchemaObject {
  const all = kinds.map((kind) => kindSchema(kind, isWritten, schemaOf));
  const item = all.length === 1 && all[0] ? all[0] : { oneOf: all };
  return list ? listOf(item) : item;
}
