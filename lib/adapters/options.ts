import { z } from 'zod';
import { StartupError } from '../config/startup-error';
import type { AccessRule, Action, DefinitionInput, FieldInput } from '../schema/definition';
import { issueDetails } from '../schema/parse';
import { defaultLockTimeout } from './tables/turns';

export const milliseconds = z
  .int()
  .min(1)
  .max(2 ** 31 - 1);
export const lockTimeout = milliseconds.default(defaultLockTimeout);

/** What a project adds to a resource that an adapter has found. */
export interface ResourceOverrides extends Pick<
  DefinitionInput,
  'displayName' | 'description' | 'displayField' | 'exposeApi' | 'ownerField' | 'softDelete'
> {
  access?: Partial<Record<Action, AccessRule>>;
  /** By field name: any of a field's options, or `false` to leave the field out. */
  fields?: Record<string, Partial<Omit<FieldInput, 'name' | 'uid'>> | false>;
}

/** They are checked as part of the definition that they end up in. */
export const overridesByName = z
  .record(
    z.string(),
    z.custom<ResourceOverrides>((value) => typeof value === 'object' && value !== null),
  )
  .default({});

export function withOverrides(
  definition: DefinitionInput,
  { fields = {}, ...options }: ResourceOverrides = {},
): DefinitionInput {
  const changes = new Map(Object.entries(fields));
  const unknown = [...changes.keys()].find(
    (name) => !definition.fields.some((field) => field.name === name),
  );
  if (unknown !== undefined) {
    throw new StartupError(
      `The adapter's options name the field "${unknown}" of ${definition.name}, which it does not have.`,
    );
  }
  const kept = definition.fields.filter(({ name }) => changes.get(name) !== false);
  const isKept = (name: string): boolean => changes.get(name) !== false;
  return {
    ...definition,
    ...(definition.indexes && {
      indexes: definition.indexes.filter((index) => index.fields.every(isKept)),
    }),
    ...options,
    fields: kept.map((field) => ({ ...field, ...changes.get(field.name) })),
  };
}

export function parseOptions<Shape extends z.ZodType>(
  factory: string,
  shape: Shape,
  options: unknown,
): z.output<Shape> {
  const parsed = shape.safeParse(options);
  if (parsed.success) return parsed.data;
  const problems = issueDetails(parsed.error, 'options').map(({ message }) => message);
  throw new StartupError(`${factory} cannot use its options. ${problems.join(' ')}`);
}
