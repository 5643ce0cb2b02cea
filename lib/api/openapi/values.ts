import type { SchemaObject } from 'openapi3-ts/oas31';
import { valueOptionsOf } from '../capabilities';
import type { ValidationRule, ValueOptions } from '../../core/schema/definition';
import { fieldTypeOf } from '../../core/schema/fields';
import type { JsonSchema } from '../../core/schema/fields/formats';
import type { Field } from '../../core/schema/model';
import { isComputed } from '../../core/schema/sources';
import { asText, listOf } from './parts';
import { structureSchema } from './structures';

/** A rule that JSON Schema cannot say exactly, such as an RE2 pattern, is left to the server. */
function keywordsOf(rule: ValidationRule, { type: jsonType }: JsonSchema): SchemaObject {
  if (rule.rule === 'minLength' || rule.rule === 'maxLength') return { [rule.rule]: rule.value };
  if (rule.rule === 'email') return { format: 'email' };
  if (rule.rule === 'url') return { format: 'uri' };
  if (jsonType !== 'number') return {};
  if (rule.rule === 'minValue') return { minimum: Number(rule.value) };
  if (rule.rule === 'maxValue') return { maximum: Number(rule.value) };
  return rule.rule === 'integer' ? { type: 'integer' } : {};
}

/** Rules bind what is written. A stored value can be older than they are. */
export type Use = 'read' | 'write';

function schemaOf(options: ValueOptions, use: Use, type = fieldTypeOf(options)): JsonSchema {
  const { validations = [], minItems, maxItems, uniqueItems } = options;
  const plain = type.jsonSchema(options, (inner) => schemaOf(inner, use));
  if (use === 'read') return plain;
  const rules = validations.map((rule) => keywordsOf(rule, plain));
  return Object.assign({ ...plain, minItems, maxItems, uniqueItems }, ...rules);
}

/** A field's value, or each of its keys. */
export function itemSchema(field: Field, use: Use = 'read'): SchemaObject {
  if (!field.structure) return schemaOf(valueOptionsOf(field), use, field.type);
  const { minItems, maxItems, uniqueItems } = field.options;
  return {
    ...structureSchema(field.structure, use === 'write', (inner) => valueSchema(inner, use)),
    ...(use === 'write' && { minItems, maxItems, uniqueItems }),
  };
}

export function valueSchema(field: Field, use: Use): SchemaObject {
  const item = itemSchema(field, use);
  const { displayName, description } = field.definition;
  return {
    ...(field.storage === 'column' ? item : listOf(item)),
    title: displayName,
    readOnly: isComputed(field.definition) || field.definition.rollup ? true : undefined,
    description: asText(description),
  };
}
