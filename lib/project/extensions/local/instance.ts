import { quote } from '../../../core/errors';
import type { Definition } from '../../../core/schema/definition';
import type { Schema } from '../../../core/schema/model';
import type { CatalogStore } from '../../../platform/catalog/store';
import { configProvider, type ResolvedConfig } from '../../../platform/config';
import type { AdapterRegistry } from '../../../storage/registry';
import type { Plugin } from '../../plugins/define';
import type { Extensions, Instance, InstanceConfig, SchemaRegistry } from '../types';
import { LocalCrud } from './crud';

export interface InstanceParts {
  config: ResolvedConfig;
  catalogs: CatalogStore;
  adapters: AdapterRegistry;
  project: Extensions['project'];
}

/** Each definition is copied, so that code cannot alter the catalog that requests are served from. */
function registryOf(schema: Schema): SchemaRegistry {
  return {
    size: schema.resources.length,
    get: (name) => structuredClone(schema.find(name)?.definition),
    has: (name) => schema.find(name) !== undefined,
    getAll: () => schema.resources.map(({ definition }) => structuredClone(definition)),
    getNames: () => schema.resources.map(({ name }) => name),
  };
}

/** The calls of the local API that are about Snapline, and not about records. */
export abstract class LocalInstance extends LocalCrud implements Instance {
  protected abstract readonly parts: InstanceParts;

  getSchemas(): SchemaRegistry {
    const catalog = this.parts.catalogs.latest;
    if (!catalog) throw new Error('Snapline has not read its schema yet.');
    return registryOf(catalog.schema);
  }

  getSchema(name: string): Definition | undefined {
    return this.getSchemas().get(name);
  }

  hasSchema(name: string): boolean {
    return this.getSchemas().has(name);
  }

  getAllSchemas(): readonly Definition[] {
    return this.getSchemas().getAll();
  }

  getPlugins(): readonly Plugin[] {
    return [...(this.parts.project?.plugins ?? [])];
  }

  getPlugin<T extends Plugin = Plugin>(name: string): T | null {
    // `T` is the caller's own word for the plugin.
    return (this.getPlugins().find((each) => each.name === name) ?? null) as T | null;
  }

  hasPlugin(name: string): boolean {
    return this.getPlugin(name) !== null;
  }

  getConfig(): InstanceConfig {
    const { config, adapters, project } = this.parts;
    const schemas = (): readonly Definition[] => this.getAllSchemas();
    return {
      ...config,
      ...configProvider(() => config),
      adapter: adapters.named(project?.adapter),
      plugins: this.getPlugins(),
      get schemas() {
        return schemas();
      },
    };
  }

  getAdapter<T>(name = this.parts.project?.adapter ?? 'postgres'): T {
    const { adapters } = this.parts;
    const adapter = adapters.named(name);
    // `T` is the caller's own word for the adapter.
    if (adapter) return adapter as T;
    throw new Error(
      name === 'postgres'
        ? 'Records in PostgreSQL have no adapter object. Use db.raw to skip hooks, and db.transaction for a transaction.'
        : `There is no adapter ${quote(name)}. There are ${adapters.names.join(', ')}.`,
    );
  }

  isInitialized(): boolean {
    return this.parts.catalogs.latest !== null;
  }

  async shutdown(): Promise<void> {
    throw new Error(
      "Code that Snapline runs cannot stop it. In a script, call shutdown() from 'snapline'.",
    );
  }
}
