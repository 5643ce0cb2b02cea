import { z } from 'zod';
import { formLayoutShape } from './form-layout';
import { type ErrorDetail, validationFailed } from '../errors';
import { plainDecimal } from '../json/decimal';
import { ExactNumber, isPlainObject, type Json } from '../json/value';
import {
  type DefinitionInput,
  type FieldInput,
  idTypes,
  onDeleteActions,
  relationTypes,
  rollupFunctions,
  transforms,
  type ValueOptions,
} from './definition';
import { fieldTypeNames } from './fields';
import { mimePattern, mimePatternRule } from './fields/file';
import { json } from './fields/json';
import { storableText } from './fields/string';
import { longestFormula } from './formula/syntax';
import { fieldOfPath, isValidName, nameRule, roleNamePattern, roleNameRule } from './names';
import { enumOptionsShape, numberFormatShape, sidebarShape } from './presentation';
import { Problem } from './problem';
import { mostInnerFields, mostKinds } from './structure/layout';

const mostFields = 500;

export const storedText = (longest: number): z.ZodString =>
  z
    .string()
    .max(longest)
    .refine((value) => !(storableText(value) instanceof Problem), 'must not contain NUL');
const name = z.string().refine(isValidName, nameRule);
/** A field's name, or a path into a JSON field. */
const indexedName = storedText(2_000).refine((path) => isValidName(fieldOfPath(path)), nameRule);
const role = z.string().regex(roleNamePattern, roleNameRule);
const size = z.int().min(0);
const message = storedText(500).optional();

/** Keeps the digits of a long number, which only a decimal can take. */
const keepingDigits = (value: unknown): unknown =>
  value instanceof ExactNumber ? value.text : value;

const bound = z.preprocess(
  keepingDigits,
  z.union(
    [z.number(), z.string().refine((value) => plainDecimal(value) !== null)],
    'must be a number',
  ),
);

const longestJsonSchema = 50_000;

const jsonSchema = z
  .custom<Record<string, Json>>(
    (value) => isPlainObject(value) && !(json.parse(value, { type: 'json' }) instanceof Problem),
    'must be a JSON object',
  )
  .refine(
    (value) => JSON.stringify(value).length <= longestJsonSchema,
    `must have at most ${longestJsonSchema} characters`,
  );

const rule = z.discriminatedUnion('rule', [
  z.strictObject({ rule: z.enum(['minLength', 'maxLength']), value: size, message }),
  z.strictObject({ rule: z.enum(['minValue', 'maxValue']), value: bound, message }),
  z.strictObject({
    rule: z.enum(['startsWith', 'endsWith', 'includes']),
    value: storedText(500),
    message,
  }),
  z.strictObject({
    rule: z.literal('regex'),
    pattern: storedText(1_000),
    flags: z
      .string()
      .regex(/^[gimsu]*$/, 'may hold only g, i, m, s and u')
      .optional(),
    message,
  }),
  z.strictObject({ rule: z.literal('jsonSchema'), schema: jsonSchema, message }),
  z.strictObject({ rule: z.enum(['email', 'url', 'integer']), message }),
]);

const valueShape = {
  type: z.enum(fieldTypeNames),
  enumValues: z.array(storedText(200).min(1)).max(1_000).optional(),
  enumOptions: enumOptionsShape(storedText).optional(),
  format: numberFormatShape.optional(),
  validations: z.array(rule).max(20).optional(),
  minItems: size.optional(),
  maxItems: size.optional(),
  uniqueItems: z.boolean().optional(),
};

const uid = z
  .string()
  .regex(/^[a-z0-9_]{1,20}$/, 'is given by the server; leave it out')
  .optional();

const items: z.ZodType<ValueOptions> = z.lazy(() =>
  z.strictObject({ ...valueShape, items: items.optional(), fields: innerFields.optional() }),
);

/** An inner field is no column, so it has no index, generation or access rules of its own. */
const innerFields: z.ZodType<FieldInput[]> = z.lazy(() =>
  z
    .array(
      z.strictObject(
        { ...commonShape, relations: innerRelation.optional() },
        { error: namingOuterOptions },
      ),
    )
    .max(mostInnerFields),
);

const innerRelation = z.strictObject({
  resource: name,
  type: z.enum(['many-to-one', 'many-to-many']),
  field: z.literal('id').optional(),
  onDelete: z.enum(['restrict', 'setNull']).optional(),
  name: name.optional(),
});

const block = z.strictObject({
  uid,
  name,
  displayName: storedText(200).optional(),
  description: storedText(500).optional(),
  fields: innerFields,
});

const memberRule = z.strictObject({
  member: z.union([z.literal(true), z.array(storedText(200)).min(1).max(100)]),
});

const accessRule = z
  .union(
    [z.boolean(), role, memberRule, z.array(z.union([role, memberRule])).max(100)],
    'must be true, false, a role, {"member": true or a list of roles}, or a list of those',
  )
  .optional();

const tenant = z.union(
  [
    z.strictObject({
      members: name,
      user: name,
      role: name,
      memberFields: z.array(name).max(mostFields).optional(),
    }),
    z.strictObject({ via: storedText(700).min(1) }),
  ],
  'must be {members, user, role, memberFields?} for a tenant, or {via} for what belongs to one',
);

export const storableJson = z.preprocess(
  keepingDigits,
  z.custom<Json>(
    (value) => !(json.parse(value, { type: 'json' }) instanceof Problem),
    'must be JSON that can be stored',
  ),
);

/** What a field can say, whether it is a resource's own or an inner one. */
const commonShape = {
  uid,
  name,
  ...valueShape,
  items: items.optional(),
  fields: innerFields.optional(),
  blocks: z.array(block).max(mostKinds).optional(),
  required: z.boolean().optional(),
  defaultValue: storableJson.optional(),
  displayName: storedText(200).optional(),
  description: storedText(500).optional(),
  contentType: storedText(50).optional(),
  allowedTypes: z
    .array(z.string().max(200).regex(mimePattern, `must be ${mimePatternRule}`))
    .max(100)
    .optional(),
  maxSize: z.int().min(1).optional(),
  multiple: z.boolean().optional(),
};

const byTransform = z.strictObject({
  sourceField: name,
  transform: z.enum(transforms),
  prefix: storedText(200).optional(),
  suffix: storedText(200).optional(),
  when: z.literal('create').optional(),
});

const byFormula = z.strictObject({ formula: storedText(longestFormula) });

/** A union would report only that neither fits, and not what is wrong with the one that was meant. */
const generation = z.unknown().transform((input, context) => {
  const shape = isPlainObject(input) && input.formula !== undefined ? byFormula : byTransform;
  const result = shape.safeParse(input, { error: namingTheInput });
  for (const issue of result.error?.issues ?? []) context.addIssue({ ...issue });
  return result.data ?? z.NEVER;
});

const field = z.strictObject({
  ...commonShape,
  unique: z.boolean().optional(),
  sortable: z.boolean().optional(),
  searchable: z.boolean().optional(),
  localized: z.boolean().optional(),
  inline: z.boolean().optional(),
  generatedFrom: generation.optional(),
  rollup: z
    .strictObject({
      relation: z.string().max(200),
      function: z.enum(rollupFunctions),
      field: name.optional(),
      where: jsonSchema.optional(),
    })
    .optional(),
  relations: z
    .strictObject({
      resource: name,
      type: z.enum(relationTypes),
      field: name.optional(),
      onDelete: z.enum(onDeleteActions).optional(),
      inverse: name.optional(),
      name: name.optional(),
    })
    .optional(),
  access: z
    .strictObject({ read: accessRule, create: accessRule, update: accessRule, write: accessRule })
    .optional(),
});

const definition = z.strictObject({
  uid,
  version: z.int().min(1).optional(),
  name,
  displayName: storedText(200).optional(),
  description: storedText(500).optional(),
  adapter: storedText(200).min(1).optional(),
  idType: z.enum(idTypes).optional(),
  displayField: name.optional(),
  displayTemplate: storedText(500).optional(),
  displaySubtitle: storedText(500).optional(),
  sidebar: sidebarShape(storedText).optional(),
  softDelete: z.boolean().optional(),
  drafts: z.boolean().optional(),
  previewUrl: storedText(2_000).optional(),
  singleton: z.boolean().optional(),
  readOnly: z.boolean().optional(),
  layout: formLayoutShape(name, storedText).optional(),
  exposeApi: z.boolean().optional(),
  ownerField: name.optional(),
  tenant: tenant.optional(),
  indexes: z
    .array(
      z.strictObject({
        name: name.optional(),
        fields: z.array(indexedName).min(1).max(16),
        unique: z.boolean().optional(),
      }),
    )
    .max(50)
    .optional(),
  access: z
    .strictObject({
      read: accessRule,
      create: accessRule,
      update: accessRule,
      delete: accessRule,
      draft: accessRule,
    })
    .optional(),
  source: z.string().optional(),
  locales: z.unknown().optional(),
  fields: z.array(field).max(mostFields),
});

/** zod's issues as error details, each under its path: `fields.2.type`. */
export function issueDetails(error: z.ZodError, whole: string): ErrorDetail[] {
  return error.issues.slice(0, 100).map((issue) => {
    const path = issue.path.join('.').slice(0, 200) || whole;
    return { field: path, rule: issue.code, message: `${path}: ${issue.message.slice(0, 500)}.` };
  });
}

/** Checks the shape of a definition. `checkDefinitions` checks its meaning. */
export function parseDefinition(input: unknown): DefinitionInput {
  const result = definition.safeParse(input, { error: namingTheInput });
  if (!result.success) throw validationFailed(issueDetails(result.error, 'definition'));
  // The server sets these two. They are taken so that a definition can be read and sent back.
  const { source, locales, ...given } = result.data;
  return given;
}

/** zod lists the valid options, but not the one that was given. */
function namingTheInput(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code !== 'invalid_value' || typeof issue.input !== 'string') return undefined;
  return `${JSON.stringify(issue.input.slice(0, 80))} is not one of ${issue.values.join(', ')}`;
}

function namingOuterOptions(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code !== 'unrecognized_keys') return undefined;
  const outer = issue.keys.filter((key) => Object.hasOwn(field.shape, key));
  if (outer.length === 0) return undefined;
  return `an inner field cannot have ${outer.join(', ')}; only a resource's own fields can`;
}
