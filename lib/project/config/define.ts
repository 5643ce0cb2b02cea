import type { Config, Variables } from '../../platform/config';
import type { Awaitable, EmailProvider } from '../extensions/types';
import type { AnyModel } from '../models/define';
import type { Contribution } from '../loader/contribution';
import type { Plugin } from '../plugins/define';

/** Each setting as it is written: a duration or a size with its unit, such as `15m`. */
type Written<Value> = Value extends readonly unknown[]
  ? string | readonly (string | number)[]
  : Value extends object
    ? { [Name in keyof Value]?: Written<Value[Name]> }
    : Value extends number
      ? number | string
      : Value;

export type Settings = Written<Config>;

/** The groups of settings that plugins bring. A plugin's package adds its own by augmenting this. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface PluginSettings {}

export interface ProjectConfig
  extends
    Partial<PluginSettings>,
    Omit<Settings, 'email' | 'adapter'>,
    Omit<Contribution, 'email'> {
  /** The settings for SMTP, or a provider to take its place. */
  email?: Settings['email'] | EmailProvider;
  /** Models beside those in models/. */
  schemas?: readonly AnyModel[];
  /** Where the project's models keep their records, unless they say otherwise. */
  adapter?: string | object;
  /** Datrix's options for development. They have no effect. */
  dev?: { logging?: boolean; validateQueries?: boolean; prettyErrors?: boolean };
  /** A string names a package. */
  plugins?: readonly (Plugin | string | false | undefined)[];
  /** By package name: what its plugin is made with, or false to leave it out. */
  pluginOptions?: Record<string, object | false>;
}

export interface ConfigContext {
  /** NODE_ENV, or `production` without it. */
  mode: string;
  /** The environment, with the .env files. */
  env: Variables;
}

export type ConfigExport = ProjectConfig | ((context: ConfigContext) => Awaitable<ProjectConfig>);

export function defineConfig(config: ConfigExport): ConfigExport {
  return config;
}
