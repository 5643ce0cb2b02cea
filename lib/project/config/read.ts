import { type ConfigSource, modeOf, variablesInFiles } from '../../platform/config';
import type { Assignment } from '../../platform/config/env-file';
import { isPlainObject } from '../../core/json/value';
import { mistakeIn } from '../models/mistake';
import { type Contribution, providerNames } from '../loader/contribution';
import { exportsOf, failureIn } from '../loader/exports';
import { configFile, type ProjectFiles } from '../loader/files';
import type { ProjectConfig } from './define';
import { assignmentsOf } from './layers';

export interface ConfigFile {
  source: string;
  /** It overrides the .env files, which override the others. */
  isLocal: boolean;
  /** All but the settings. */
  gives: Contribution & Pick<ProjectConfig, 'schemas' | 'adapter' | 'plugins' | 'pluginOptions'>;
  settings: Assignment[];
}

const lists = ['schemas', 'plugins', 'seeders', 'resources', 'middleware', 'roles'];
const maps = ['adapters', 'pluginOptions', 'workers', 'schedules', 'defaultPermission'];
const codeKeys = [...lists, ...maps, ...providerNames, 'adapter', '$schema'];

/** `email` is also a group of settings, and only a provider can send. */
const isCode = ([key, value]: [string, unknown]): boolean =>
  key === 'email' ? 'send' in Object(value) : codeKeys.includes(key);

/** Checks that the lists and maps of a config file or a plugin are such. */
export function checkCollections(source: string, given: object): void {
  for (const key of [...lists, ...maps]) {
    const value: unknown = Reflect.get(given, key) ?? undefined;
    const isList = lists.includes(key);
    if (value === undefined || (isList ? Array.isArray(value) : isPlainObject(value))) continue;
    throw mistakeIn(source, `${key} must be ${isList ? 'a list' : 'an object'}.`);
  }
}

function split(source: string, content: unknown): Pick<ConfigFile, 'gives' | 'settings'> {
  if (!isPlainObject(content)) {
    throw mistakeIn(
      source,
      'it must hold an object, as in `export default defineConfig({ ... })`.',
    );
  }
  checkCollections(source, content);
  const entries = Object.entries(content).filter(([, value]) => value !== null);
  const settings = Object.fromEntries(entries.filter((entry) => !isCode(entry)));
  // Datrix has it there.
  if (isPlainObject(settings.auth) && settings.auth.defaultPermission) {
    const { defaultPermission, ...auth } = settings.auth;
    return split(source, { defaultPermission, ...content, auth });
  }
  return {
    gives: Object.fromEntries(entries.filter(isCode)),
    settings: assignmentsOf(settings, source),
  };
}

/** The config files that hold in this environment. Each overrides those before it. */
export async function readConfigFiles(
  files: ProjectFiles,
  source: ConfigSource,
): Promise<ConfigFile[]> {
  const mode = modeOf(source.env);
  const read: ConfigFile[] = [];
  for (const suffix of new Set(['', mode, 'local', `${mode}.local`])) {
    const [name, rival] = files.names.filter(
      (each) => configFile.test(each) && (configFile.exec(each)?.[1] ?? '') === suffix,
    );
    if (name === undefined) continue;
    if (rival !== undefined) throw mistakeIn(name, `${rival} is there too. Keep one of them.`);

    let { default: content } = await exportsOf(files, source.cwd, name);
    try {
      const env = { ...variablesInFiles(source), ...source.env };
      content = await (typeof content === 'function' ? content({ mode, env }) : content);
    } catch (error) {
      throw failureIn(source.cwd, name, error);
    }
    read.push({ source: name, isLocal: suffix.endsWith('local'), ...split(name, content) });
  }
  return read;
}
