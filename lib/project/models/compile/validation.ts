import { z } from 'zod';
import { validationFailed } from '../../../core/errors';
import { isPlainObject } from '../../../core/json/value';
import type { FieldInput } from '../../../core/schema/definition';
import { fieldTypeOf } from '../../../core/schema/fields';
import { inputSchemaRule, isInputSchema, parseInput } from '../../extensions/input-schema';
import type { Input, InputSchema, RecordHooks } from '../../extensions/types';
import type { ModelValidation } from '../define';

type WriteAction = keyof ModelValidation;

/** By GraphQL scalar, which says how a value looks on the wire. */
const plainTypes: Record<string, z.ZodType> = {
  String: z.string(),
  Float: z.number(),
  Int: z.number(),
  Boolean: z.boolean(),
};

/** It knows only the plain types and what is required. The fields' own rules are checked later anyway. */
function baselineOf(fields: FieldInput[], action: WriteAction): z.ZodObject {
  const members = fields.map((field) => {
    const { name, required, defaultValue, generatedFrom, relations, access } = field;
    const wire = relations ? undefined : fieldTypeOf(field).graphql(field);
    const shape = wire && 'scalar' in wire ? plainTypes[wire.scalar] : undefined;
    const isFilledIn = defaultValue !== undefined || generatedFrom !== undefined || access;
    const isNeeded = action === 'create' && required && !isFilledIn;
    return [name, shape && isNeeded ? shape : (shape ?? z.unknown()).nullish()];
  });
  return z.looseObject(Object.fromEntries(members));
}

function schemaFor(given: unknown, fields: FieldInput[], action: WriteAction): InputSchema {
  const isWrapped = isPlainObject(given) && Object.keys(given).join() === 'body';
  const body = isWrapped ? given.body : given;
  const isBuilder = typeof body === 'function' && !isInputSchema(body);
  const schema: unknown = isBuilder ? body(baselineOf(fields, action)) : body;
  if (isInputSchema(schema)) return schema;
  throw new Error(`validation.${action} ${inputSchemaRule}, or a function that returns one.`);
}

/**
 * Schemas drop the members that they do not know, and fill in their defaults. Neither may change
 * what a write asked for: the first would lose a value, and the second overwrite one in an update.
 */
async function checked(schema: InputSchema, sent: Input, action: WriteAction): Promise<Input> {
  const output = await parseInput(schema, sent, validationFailed);
  const made = Object.entries(isPlainObject(output) ? output : {}).filter(
    ([name, value]) => value !== undefined && (action === 'create' || Object.hasOwn(sent, name)),
  );
  // The values are checked against their fields next.
  return { ...sent, ...Object.fromEntries(made) } as Input;
}

/** A model's `validation`, as hooks that run ahead of its own. */
export function validationHooks(validation: ModelValidation, fields: FieldInput[]): RecordHooks {
  const { create, update, ...others } = validation;
  const [stray] = Object.keys(others);
  if (stray !== undefined || !isPlainObject(validation)) {
    throw new Error(
      stray === 'list'
        ? "validation.list is left out. Snapline checks a list's query itself; add rules of your own in a beforeFind hook."
        : 'validation takes only create and update, as in { create: { body: schema } }.',
    );
  }
  const hooks: RecordHooks = {};
  if (create) {
    const schema = schemaFor(create, fields, 'create');
    hooks.beforeCreate = (sent, { restoring }) =>
      restoring ? sent : checked(schema, sent, 'create');
  }
  if (update) {
    const schema = schemaFor(update, fields, 'update');
    hooks.beforeUpdate = (sent) => checked(schema, sent, 'update');
  }
  return hooks;
}
