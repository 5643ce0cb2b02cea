import { z } from 'zod';
import { ConfigError } from '../../platform/config';
import { actions } from '../../core/schema/definition';
import { sameName } from '../../core/schema/names';
import { declaredEndpoints, endpointKeyRule, parseEndpointKey } from './endpoints';
import { inputSchemaRule, isInputSchema } from './input-schema';
import type { Extensions } from './types';

const isFunction = (value: unknown): boolean => typeof value === 'function';
const code = z.custom(isFunction, 'must be a function');
const rule = z.union([code, z.array(code)], 'must be a function, or a list of functions');

function some(names: readonly string[], shape: z.ZodType): z.ZodType {
  const error = (issue: z.core.$ZodRawIssue): string | undefined =>
    issue.code === 'unrecognized_keys'
      ? `has ${issue.keys.join(', ')}, but takes only ${names.join(', ')}`
      : undefined;
  const members = names.map((name) => [name, shape.optional()]);
  return z.strictObject(Object.fromEntries(members), { error }).optional();
}

/** Instances of classes too, whose methods are not their own. */
function having(...methods: string[]): z.ZodType {
  const fits = (value: unknown): boolean =>
    methods.every((name) => isFunction(Reflect.get(Object(value), name)));
  return z.custom(fits, `must have the methods ${methods.join(', ')}`).optional();
}

const queryHookNames = ['Create', 'Update', 'Delete', 'Find'].flatMap((verb) => [
  `before${verb}`,
  `after${verb}`,
]);
const hooks = some([...queryHookNames, 'onCreate', 'onUpdate', 'onDelete', 'onRestore'], code);

const word = z.union([z.string(), code]);
const endpoint = z.union(
  [
    code,
    z.strictObject({
      handler: code,
      access: z.union([z.boolean(), word, z.array(word)]).optional(),
      validation: some(['body', 'query'], z.custom(isInputSchema, inputSchemaRule)),
    }),
  ],
  'must be a function, or have only a handler, access and validation',
);

const resource = z.object({
  name: z.string().regex(/^[A-Za-z][\w-]*$/, 'must be a letter, then letters, digits, _ or -'),
  hooks,
  queryHooks: some(queryHookNames, code),
  permission: some(actions, rule),
  validate: code.optional(),
  fields: z
    .record(
      z.string(),
      z.strictObject({
        permission: some(['read', 'create', 'update', 'write'], rule),
        validator: code.optional(),
      }),
    )
    .optional(),
  endpoints: z.record(z.string(), endpoint).optional(),
  graphql: some(
    ['typeFields', 'queryFields', 'mutationFields', 'types'],
    z.union([code, z.looseObject({})], 'must be an object, or a function that returns one'),
  ),
});

const rest = z.object({
  middleware: z.array(code).optional(),
  workers: z
    .record(
      z.string(),
      z.union([code, z.record(z.string(), code)], 'must be a function, or one for each job'),
    )
    .optional(),
  schedules: z
    .record(
      z.string(),
      z.strictObject({ cron: z.string(), timeZone: z.string().optional(), run: code }),
    )
    .optional(),
  logger: having('debug', 'info', 'warn', 'error'),
  email: having('send'),
  kvStore: having('get', 'set', 'delete'),
  queue: having('enqueue'),
  idGenerator: having('generate'),
  storage: having('upload', 'read', 'exists', 'delete'),
});

function problemsOf(shape: z.ZodType, value: unknown, owner: string): string[] {
  const { issues = [] } = shape.safeParse(value).error ?? {};
  return issues.map(({ path, message }) => `${owner}: ${path.join('.')} ${message}.`);
}

function endpointProblems(extensions: Extensions): string[] {
  const misspelt = (extensions.resources ?? []).flatMap(({ name, endpoints = {} }) => {
    const keys = Object.keys(endpoints);
    if (keys.length > 0 && sameName(name, 'auth'))
      return [`"${name}" is reserved, and takes no endpoint.`];
    const bad = keys.filter((key) => !parseEndpointKey(key));
    return bad.map((key) => `The endpoint "${key}" of ${name} must be ${endpointKeyRule}.`);
  });
  const routes = declaredEndpoints(extensions).map(
    ({ method, path }) => `${method} ${path.replace(/:\w+/g, ':param')}`,
  );
  const repeated = routes.filter((route, position) => routes.indexOf(route) < position);
  return [...misspelt, ...repeated.map((route) => `Two endpoints answer ${route}.`)];
}

/** A misspelt hook or permission would silently never run, so it stops the start. */
export function checkExtensions(extensions: Extensions): void {
  const malformed = [
    ...(extensions.resources ?? []).flatMap((each) =>
      problemsOf(resource, each, `The code for ${each.name}`),
    ),
    ...problemsOf(rest, extensions, "The project's code"),
  ];
  const problems = malformed.length > 0 ? malformed : endpointProblems(extensions);
  if (problems.length > 0) throw new ConfigError(problems);
}
