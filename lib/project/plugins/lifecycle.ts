import { withWay } from '../extensions/left-out';
import type { CodeContext } from '../extensions/types';
import type { Logger } from '../../platform/logging';
import { mistakeIn, reasonOf } from '../models/mistake';
import type { Plugin, PluginContext } from './define';
import { sourceOf } from './find';

export interface PluginHost {
  logger: Logger;
  runCode<T>(work: (context: CodeContext) => T): T | Promise<T>;
}

/** Starts plugins in their order, and stops those that have started in the reverse. */
export class PluginLifecycle {
  private readonly stoppers: (() => Promise<void>)[] = [];

  constructor(
    private readonly plugins: Plugin[],
    private readonly host: PluginHost,
  ) {}

  async start(): Promise<void> {
    const { plugins, host } = this;
    for (const plugin of plugins) {
      const call = async (method: 'init' | 'destroy'): Promise<unknown> =>
        host.runCode((context) => {
          const logger = context.logger.child({ plugin: plugin.name });
          const config = context.db.getConfig();
          const own: PluginContext = {
            ...context,
            logger,
            config,
            adapter: config.adapter,
            schemas: context.db.getSchemas(),
            plugins,
          };
          return plugin[method]?.(own);
        });
      await call('init').catch((error: unknown) => {
        throw mistakeIn(sourceOf(plugin), `init failed: ${withWay(reasonOf(error))}`, error);
      });
      this.stoppers.unshift(async () => {
        await call('destroy').catch((err: unknown) =>
          host.logger.error({ err }, `Stopping ${sourceOf(plugin)} failed.`),
        );
      });
    }
  }

  async stop(): Promise<void> {
    for (const stop of this.stoppers.splice(0)) await stop();
  }
}
