import { homedir } from 'node:os';
import path from 'node:path';
import type { ConfigSource, Variables } from './environment';
import { matchSetting } from './names';
import { ownSecretsOf, type OwnSettings, ownSettingsIn } from './own';
import { readSettings } from './read';
import { listSettings, setting, type ValuesOf } from './setting';
import { settings } from './settings';

export type { ConfigSource, Variables } from './environment';
export { modeOf, variablesInFiles } from './environment';
export { type OwnSettings, settingsWithoutEffect } from './own';
export { type ConfigProvider, configProvider } from './provider';
export { ConfigError } from './read';
export { errorCode, isStartupError, StartupError } from './startup-error';

/** Durations are in milliseconds, sizes are in bytes, and `dataDir` is absolute. */
export type Config = ValuesOf<typeof settings>;

/** The settings once the launcher has filled in what the embedded database provides. */
export type ResolvedConfig = Config & {
  readonly database: {
    readonly url: string;
    readonly prepare: boolean;
    readonly isEmbedded?: boolean;
  };
  readonly auth: { readonly secret: string };
  readonly migration: { readonly auto: boolean };
};

/** The integrations of Vercel's marketplace, such as Supabase's, set POSTGRES_URL. */
function readWithFallback(source: ConfigSource, own?: OwnSettings): Config {
  const all = { ...(own && ownSettingsIn(source, own)), ...settings };
  const config = readSettings(all, source);
  if (config.database.url !== undefined || !source.env.VERCEL) return config;
  const url = setting({ ...settings.database.url.options, variable: 'POSTGRES_URL' });
  return readSettings({ ...all, database: { ...settings.database, url } }, source);
}

/** Elsewhere these variables may be a host app's, and files in the local folder would be lost. */
function withConnectedStore(uploads: Config['uploads'], { env }: ConfigSource): Config['uploads'] {
  const { blob } = uploads;
  if (!env.VERCEL || blob.token || blob.storeId) return uploads;
  const { BLOB_READ_WRITE_TOKEN: token, BLOB_STORE_ID: storeId } = env;
  return { ...uploads, blob: { ...blob, token: token || undefined, storeId } };
}

/** The `own` settings alone, as far as they can be read yet. `loadConfig` reports their problems. */
export function peekOwnSettings(source: ConfigSource, own: OwnSettings): object {
  return readSettings(ownSettingsIn(source, own), source, { isLenient: true });
}

/** Throws a `ConfigError` that lists every problem. The `own` settings stand beside Snapline's. */
export function loadConfig(source: ConfigSource, own?: OwnSettings): Config {
  const config = readWithFallback(source, own);
  // No shell expands the tilde in a .env file.
  const dataDir = config.dataDir.replace(/^~(?=$|[\\/])/, () => homedir());
  const { maxPageSize: pageSize = config.limits.pageSize } = config.api;
  const { maxPopulateDepth: populateDepth = config.limits.populateDepth } = config.api;
  return {
    ...config,
    dataDir: path.resolve(/* turbopackIgnore: true */ source.cwd, dataDir),
    uploads: withConnectedStore(config.uploads, source),
    limits: { ...config.limits, pageSize, populateDepth },
  };
}

export function resolveConfig(
  config: Config,
  found: { url: string; secret: string },
): ResolvedConfig {
  const isEmbedded = config.database.url === undefined;
  const prepare = config.database.prepare ?? isEmbedded;
  const ca = isEmbedded ? undefined : config.database.ca;
  return {
    ...config,
    database: { ...config.database, url: found.url, ca, prepare, isEmbedded },
    auth: { ...config.auth, secret: found.secret },
    migration: { ...config.migration, auto: config.migration.auto ?? isEmbedded },
  };
}

/** The `..._FILE` variables that are set, each with the variable that takes the text itself. */
export function fileVariables(env: Variables): { name: string; forText: string }[] {
  const all = listSettings(settings);
  return Object.keys(env).flatMap((name) => {
    const match = env[name] ? matchSetting(name, all) : undefined;
    return match?.fromFile ? [{ name, forText: match.setting.variable }] : [];
  });
}

/** The values of the secret settings, for keeping them out of logs. */
export function secretsOf(config: Config): string[] {
  const valueAt = (key: string): unknown =>
    key.split('.').reduce<unknown>((group, name) => Reflect.get(Object(group), name), config);
  return listSettings(settings)
    .filter((setting) => setting.secret)
    .flatMap((setting) => valueAt(setting.key))
    .filter((value) => typeof value === 'string')
    .concat(ownSecretsOf(config));
}
