import type { StorageAdapter } from '../../storage/storage';
import type {
  Awaitable,
  CodeContext,
  InstanceConfig,
  QueryListener,
  SchemaRegistry,
} from '../extensions/types';
import type { AnyModel, IndexDefinition, Model, SchemaOptions } from '../models/define';
import type { FieldDefinition, Fields } from '../models/fields';
import type { Settings } from '../config/define';
import type { Contribution } from '../loader/contribution';

export interface PluginContext extends CodeContext {
  config: InstanceConfig;
  /** The adapter for models that name none. Undefined for PostgreSQL, which `db` reaches. */
  adapter: StorageAdapter | undefined;
  schemas: SchemaRegistry;
  /** Every plugin, in the order in which they start. */
  plugins: readonly Plugin[];
}

export interface SchemaChange {
  fields?: Fields;
  removeFields?: readonly string[];
  modifyFields?: Record<string, Partial<FieldDefinition>>;
  indexes?: readonly IndexDefinition[];
}

export interface SchemaExtension extends SchemaChange {
  targetSchema: string;
}

export type SchemaDefinition = Model & { fields: Fields };
export type SchemaModifier = (schema: SchemaDefinition) => SchemaChange;

export interface SchemaExtensionContext {
  /** The models in code that have fields, with what earlier plugins have done to them. */
  schemas: readonly SchemaDefinition[];
  extendAll(modifier: SchemaModifier): SchemaExtension[];
  extendWhere(
    predicate: (schema: SchemaDefinition) => boolean,
    modifier: SchemaModifier,
  ): SchemaExtension[];
  /** In a string, `*` stands for any run of characters. */
  extendByPattern(pattern: RegExp | string, modifier: SchemaModifier): SchemaExtension[];
}

export interface Plugin extends QueryListener, Contribution {
  version?: string;
  options?: unknown;
  /** Defaults for Snapline's settings, and groups of the plugin's own. The project can override both. */
  settings?: Settings & Record<string, unknown>;
  /** Runs once the schema is in place, before the first request. */
  init?(context: PluginContext): unknown;
  /** Runs as the app stops, while the database is still there. */
  destroy?(context: PluginContext): unknown;
  /** A plain object is read as `defineSchema` would read it. */
  getSchemas?(): Awaitable<readonly (AnyModel | (SchemaOptions & { fields: Fields }))[]>;
  /** JSONExpress's name for `getSchemas`. */
  provideSchemas?: Plugin['getSchemas'];
  extendSchemas?(context: SchemaExtensionContext): Awaitable<readonly SchemaExtension[]>;
}

export function definePlugin(plugin: Plugin): Plugin {
  return plugin;
}
