import type { Json } from '../../core/json/value';
import type { FieldInput, ValidationRule, ValueOptions } from '../../core/schema/definition';
import { queryOptions } from '../found';
import { attribute, type Expression, mainArgument, type SchemaField, textOf } from './schema';

export const largestInt = 2 ** 31 - 1;

/** A schema does not say which strings are long, and those want a larger editor. */
const longTextNames =
  /(body|content|description|text|bio|notes?|summary|excerpt|html|markdown|message|comment)$/i;

const base64: ValidationRule = {
  rule: 'regex',
  pattern: '^(?:[A-Za-z0-9+/]{4})*(?:[A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?$',
  message: 'must be bytes in base64',
};

function stringOptions(field: SchemaField): ValueOptions {
  if (attribute(field, 'db.Uuid')) return { type: 'uuid' };
  const sized = attribute(field, 'db.VarChar') ?? attribute(field, 'db.Char');
  const length = Number(textOf(sized?.args.get(0)));
  if (length > 0) {
    return {
      type: length > 500 ? 'text' : 'string',
      validations: [{ rule: 'maxLength', value: length }],
    };
  }
  const isLong =
    field.attributes.some(({ name }) => /^db\.(\w*Text|Xml)$/.test(name)) ||
    longTextNames.test(field.name);
  return { type: isLong && !attribute(field, 'unique') ? 'text' : 'string' };
}

/** Null for a type that no field holds, which is `Unsupported`. */
function singleOptions(field: SchemaField): ValueOptions | null {
  switch (field.type) {
    case 'String':
      return stringOptions(field);
    case 'Int':
      return {
        type: 'number',
        validations: [
          { rule: 'integer' },
          { rule: 'minValue', value: -largestInt - 1 },
          { rule: 'maxValue', value: largestInt },
        ],
      };
    case 'BigInt':
      return { type: 'decimal', validations: [{ rule: 'integer' }] };
    case 'Float':
      return { type: 'number' };
    case 'Decimal':
      return { type: 'decimal' };
    case 'Boolean':
      return { type: 'boolean' };
    case 'DateTime':
      return { type: attribute(field, 'db.Date') ? 'date' : 'datetime' };
    case 'Json':
      return { type: 'json' };
    case 'Bytes':
      return { type: 'text', validations: [base64] };
    default:
      return field.enumValues ? { type: 'enum', enumValues: field.enumValues } : null;
  }
}

function literalOf(field: SchemaField, expression: Expression): Json {
  if ('items' in expression) return expression.items.map((item) => literalOf(field, item));
  const text = textOf(expression) ?? '';
  if (field.type === 'Int' || field.type === 'Float') return Number(text);
  if (field.type === 'Boolean') return text === 'true';
  if (field.type === 'DateTime' && attribute(field, 'db.Date')) return text.slice(0, 10);
  return field.type === 'Json' ? JSON.parse(text) : text;
}

/** Prisma or the database makes its value: `now()`, `cuid()`, `@updatedAt` and their like. */
export function isFilledIn(field: SchemaField): boolean {
  const value = mainArgument(attribute(field, 'default'), 'value');
  return (value !== undefined && 'name' in value) || attribute(field, 'updatedAt') !== undefined;
}

export function scalarField(
  field: SchemaField,
  isUnique: boolean,
): Omit<FieldInput, 'name'> | null {
  const single = singleOptions(field);
  if (!single) return null;
  const options: ValueOptions = field.isList ? { type: 'array', items: single } : single;
  const given = mainArgument(attribute(field, 'default'), 'value');
  return {
    ...options,
    ...(field.type !== 'Bytes' && !attribute(field, 'db.Xml') && queryOptions(options)),
    ...(!field.isOptional && !field.isList && !isFilledIn(field) && { required: true }),
    // Bytes are often keys or hashes, and rules written for release 0.1.0 never covered them.
    ...(field.type === 'Bytes' && { access: { read: 'admin', write: 'admin' } }),
    ...(isUnique && { unique: true }),
    ...(given && !isFilledIn(field) && { defaultValue: literalOf(field, given) }),
    ...(field.documentation && { description: field.documentation.slice(0, 500) }),
  };
}
