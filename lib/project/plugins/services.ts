import {
  type Config,
  type ConfigProvider,
  configProvider,
  type ConfigSource,
  type OwnSettings,
  peekOwnSettings,
} from '../../platform/config';
import type { CodeLogger, LogLevel } from '../extensions/types';
import type { Plugin } from './define';

/** What the function or class of a plugin's package finds in its options, besides the project's. */
export interface PluginOptions {
  configProvider: ConfigProvider;
  logger: CodeLogger;
}

/** `snapline-plugin-audit-log` has the group `audit_log`, which is also spelt `auditLog`. */
const groupOf = (name: string): string =>
  name.replace(/^(@[^/]+\/)?(snapline-plugin-)?/, '').replaceAll('-', '_');

export function ownSettingsOf(plugins: Plugin[], packages: string[]): OwnSettings {
  return {
    declared: plugins.map((plugin) => plugin.settings ?? {}),
    open: [...plugins.map(({ name }) => name), ...packages].map(groupOf),
  };
}

/** Plugins are made before the settings and the log, in both of which they have a say. */
export class PluginServices {
  private settings: Config | undefined;
  private logger: CodeLogger | undefined;
  private readonly waiting: ((logger: CodeLogger) => void)[] = [];

  constructor(private readonly source: ConfigSource) {}

  /** The services are not enumerable, so a plugin that checks its options strictly never sees them. */
  optionsFor(name: string, given: object): object {
    const early = (): object => peekOwnSettings(this.source, ownSettingsOf([], [name]));
    const services: PluginOptions = {
      configProvider: configProvider(() => this.settings ?? early()),
      logger: this.loggerWith({ plugin: name }),
    };
    const options = { ...given };
    for (const [key, value] of Object.entries(services)) {
      if (!(key in given)) Object.defineProperty(options, key, { value });
    }
    return options;
  }

  useSettings(settings: Config): void {
    this.settings = settings;
  }

  /** Writes the lines that have waited. */
  useLogger(logger: CodeLogger): void {
    this.logger = logger;
    for (const write of this.waiting.splice(0)) write(logger);
  }

  private loggerWith(fields: object): CodeLogger {
    const at =
      (level: LogLevel) =>
      (...call: unknown[]): void => {
        const write = (logger: CodeLogger): void =>
          void Reflect.apply(logger.child(fields)[level], undefined, call);
        if (this.logger) write(this.logger);
        else this.waiting.push(write);
      };
    const child = (more: object): CodeLogger => this.loggerWith({ ...fields, ...more });
    return { debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error'), child };
  }
}
