import type { Definition } from '../../../core/schema/definition';
import type { ConfigProvider, ResolvedConfig } from '../../../platform/config';
import type { StorageAdapter } from '../../../storage/storage';
import type { Plugin } from '../../plugins/define';

/** Copies of the definitions of all resources, as they were when it was made. */
export interface SchemaRegistry {
  readonly size: number;
  get(name: string): Definition | undefined;
  has(name: string): boolean;
  getAll(): readonly Definition[];
  getNames(): readonly string[];
}

/** The settings, as members and through `get`, with what the project is made of. */
export type InstanceConfig = Omit<ResolvedConfig, 'adapter'> &
  ConfigProvider & {
    /** The adapter for models that name none. Undefined for PostgreSQL. */
    readonly adapter: StorageAdapter | undefined;
    readonly schemas: readonly Definition[];
    readonly plugins: readonly Plugin[];
  };

/** What code can ask about the running Snapline. */
export interface Instance {
  getSchemas(): SchemaRegistry;
  getSchema(name: string): Definition | undefined;
  hasSchema(name: string): boolean;
  getAllSchemas(): readonly Definition[];
  /** In the order in which they start. */
  getPlugins(): readonly Plugin[];
  getPlugin<T extends Plugin = Plugin>(name: string): T | null;
  hasPlugin(name: string): boolean;
  getConfig(): InstanceConfig;
  /** Without a name, the adapter for models that name none. PostgreSQL has no adapter to give. */
  getAdapter<T = StorageAdapter>(name?: string): T;
  isInitialized(): boolean;
  /** Only on the `db` that a script imports. */
  shutdown(): Promise<void>;
}
