import { z } from 'zod';
import { errorCode } from '../../platform/config/startup-error';
import { unavailable } from '../../platform/database/failure';
import { SnaplineError } from '../../core/errors';
import type { Field, Resource } from '../../core/schema/model';
import { BrokenLinkError, UniqueConstraintError } from '../adapter';
import { uniqueSets } from '../tables/unique';
import type { ModelMapping } from './mapping';
import { attribute, type Call, mainArgument, namesIn, textOf } from './schema';

const uniqueFailure = z.object({
  meta: z.object({
    driverAdapterError: z.object({
      cause: z.object({
        constraint: z.object({
          index: z.string().optional(),
          fields: z.array(z.string()).optional(),
        }),
      }),
    }),
  }),
});

const linkCodes = ['P2003', 'P2014', 'P2018', 'P2025'];
const valueFaults = new Map([
  ['P2000', 'a value is too long for its column'],
  ['P2004', 'it breaks a constraint'],
  ['P2007', 'a value does not suit its column'],
  ['P2011', 'a column that needs a value has none'],
  ['P2020', 'a value is out of range for its column'],
]);

const databaseFaults: [RegExp, string][] = [
  [/violates check constraint/, 'it breaks a check constraint'],
  [/index row (size|requires)/, 'a value is too long for an index on its column'],
  [/invalid (input syntax|XML)|AddrParseError/, 'a value does not suit its column'],
];

const storedName = (named: { name: string; attributes: Call[] }): string =>
  textOf(mainArgument(attribute(named, 'map'), 'name')) ?? named.name;

/** The names by which the database may know the constraint on these fields. */
function constraintNames({ model, columns }: ModelMapping, fields: Field[]): string[] {
  const parts = fields.flatMap(({ name }) => columns.get(name) ?? []);
  const isOnParts = (call: Call): boolean =>
    namesIn(mainArgument(call, 'fields')).join() === parts.map(({ name }) => name).join();
  const calls = [
    ...(parts.length === 1 ? (parts[0]?.attributes ?? []) : []),
    ...model.attributes.filter(isOnParts),
  ];
  const [table, stored] = [storedName(model), parts.map(storedName)];
  return [
    stored.join(),
    `${`${table}_${stored.join('_')}`.slice(0, 59)}_key`,
    ...(calls.some(({ name }) => name === 'id') ? [`${table.slice(0, 58)}_pkey`, 'PRIMARY'] : []),
    ...calls.flatMap(({ args }) => textOf(args.get('map')) ?? []),
  ];
}

function duplicated(error: unknown, resource: Resource, mapping: ModelMapping): Field[] {
  const { index, fields } =
    uniqueFailure.safeParse(error).data?.meta.driverAdapterError.cause.constraint ?? {};
  const name = index ?? fields?.join().replaceAll('"', '') ?? '';
  const sets = [...(mapping.joined.has('id') ? [] : [[resource.id]]), ...uniqueSets(resource)];
  return sets.find((set) => constraintNames(mapping, set).includes(name)) ?? [];
}

/** Prisma's error in the terms of the adapter interface. Its messages quote values, so none goes out. */
export function translateFailure(
  error: unknown,
  resource: Resource,
  mapping: ModelMapping,
  index?: number,
): unknown {
  const code = errorCode(error);
  if (code === 'P2002')
    return new UniqueConstraintError(resource, duplicated(error, resource, mapping), index);
  if (linkCodes.includes(code))
    return new BrokenLinkError('A link has no target.', { cause: error });
  if (code === 'P2034')
    return unavailable('Other writes got in the way. Nothing was written; try again.', error);

  const message = error instanceof Error ? error.message : '';
  const missing = /Argument `(\w+)` is missing\.\s*$/.exec(message)?.[1];
  const fault =
    valueFaults.get(code) ??
    (missing && `its model needs "${missing}", which the resource does not offer`) ??
    databaseFaults.find(([pattern]) => pattern.test(message))?.[1];
  if (!fault) return error;
  return new SnaplineError(
    'VALIDATION_FAILED',
    `The database refuses this record of ${resource.name}: ${fault}.`,
    { cause: error, index },
  );
}
