import { z } from 'zod';
import { StartupError } from '../../platform/config';
import type { SchemaPermission } from '../models/define';
import type { Plugin } from './define';

const instead = (way: string): z.ZodType<undefined, undefined> =>
  z.undefined(`is left out. ${way}`);
const only = <const T extends string>(value: T, way: string): z.ZodOptional<z.ZodLiteral<T>> =>
  z.literal(value, `can only be ${value}. ${way}`).optional();

/** A number is in seconds. */
const lifetime = z.union([z.string(), z.number().transform((seconds) => `${seconds}s`)]).optional();

const fixedRoute = 'Put a path in front of all routes with api.basePath.';
const inDatabase = 'Sessions are always kept in PostgreSQL.';
const argon2 = 'Passwords are always hashed with argon2id.';
const builtInUsers = 'Accounts are the built-in resource users; a model named users adds fields.';

const authShape = z.strictObject({
  roles: z.array(z.string()).readonly().optional(),
  defaultRole: z.string().optional(),
  defaultPermission: z.custom<SchemaPermission>().optional(),
  jwt: z
    .strictObject({
      secret: z.string().optional(),
      expiresIn: lifetime,
      algorithm: only('HS256', 'For public keys, set auth.jwksUri.'),
      issuer: z.string().optional(),
      audience: z.string().optional(),
    })
    .optional(),
  session: z
    .strictObject({
      maxAge: lifetime,
      store: only('memory', inDatabase),
      checkPeriod: instead(inDatabase).optional(),
      prefix: instead(inDatabase).optional(),
    })
    .optional(),
  password: z
    .strictObject({
      minLength: z.number().optional(),
      iterations: instead(argon2).optional(),
      keyLength: instead(argon2).optional(),
    })
    .optional(),
  authSchemaName: instead(builtInUsers).optional(),
  userSchema: instead(builtInUsers).optional(),
  endpoints: z
    .strictObject({
      login: only('/auth/login', fixedRoute),
      register: only('/auth/register', fixedRoute),
      logout: only('/auth/logout', fixedRoute),
      me: only('/auth/me', fixedRoute),
      disableRegister: z.boolean().optional(),
    })
    .optional(),
});

const optionsShape = z.strictObject({
  prefix: z.string().optional(),
  defaultPageSize: z.number().optional(),
  maxPageSize: z.number().optional(),
  maxPopulateDepth: z.number().optional(),
  autoRoutes: z.boolean().optional(),
  excludeSchemas: z.array(z.string()).readonly().optional(),
  auth: authShape.optional(),
  upload: instead('Uploads are built in; use the settings under uploads.').optional(),
});

export type ApiConfig = z.input<typeof optionsShape>;

/** Datrix's options for its API, as defaults for Snapline's settings. The API needs no plugin. */
export class ApiPlugin implements Plugin {
  readonly name = 'api';
  readonly settings: Plugin['settings'];
  readonly roles: Plugin['roles'];
  readonly defaultPermission: Plugin['defaultPermission'];

  constructor(readonly options: ApiConfig = {}) {
    const { data, error } = optionsShape.safeParse(options);
    if (error) {
      const problems = error.issues.map(({ path, message }) =>
        `${path.join('.')} ${message}`.trim(),
      );
      throw new StartupError(`ApiPlugin cannot use its options. ${problems.join(' ')}`);
    }
    const { auth = {}, upload, ...api } = data;
    const { jwt, session, password, endpoints } = auth;
    this.roles = auth.roles;
    this.defaultPermission = auth.defaultPermission;
    this.settings = {
      api,
      auth: {
        defaultRole: auth.defaultRole,
        secret: jwt?.secret,
        tokenTtl: jwt?.expiresIn,
        issuer: jwt?.issuer,
        audience: jwt?.audience,
        sessionTtl: session?.maxAge,
        minPasswordLength: password?.minLength,
        allowRegistration: endpoints?.disableRegister ? false : undefined,
      },
    };
  }
}
