import type { ErrorDetail } from '../../core/errors';
import type { InputSchema, ValidationIssue } from './types';

export const inputSchemaRule = 'must be a schema from Zod or another Standard Schema library';

export function isInputSchema(value: unknown): value is InputSchema {
  const given = Object(value);
  return '~standard' in given || typeof given.safeParse === 'function';
}

function detailOf({ message, path = [] }: ValidationIssue): ErrorDetail {
  const field = path.map((step) => String(typeof step === 'object' ? step.key : step)).join('.');
  const sentence = /[.!?]$/.test(message) ? message : `${message}.`;
  return { field, rule: 'validation', message: field === '' ? sentence : `${field}: ${sentence}` };
}

/** What the schema makes of the input. `refuse` gives the error for input that it does not take. */
export async function parseInput(
  schema: InputSchema,
  input: unknown,
  refuse: (details: ErrorDetail[]) => Error,
): Promise<unknown> {
  if ('~standard' in schema) {
    const { value, issues } = await schema['~standard'].validate(input);
    if (issues) throw refuse(issues.map(detailOf));
    return value;
  }
  const { success, data, error } = await schema.safeParse(input);
  if (success) return data;
  throw refuse((error?.issues ?? [{ message: error?.message ?? 'It is not valid' }]).map(detailOf));
}
