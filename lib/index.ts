/** What `import ... from 'snapline'` gives. The API client is `snapline/client`. */
export { type ErrorCode, type ErrorDetail, isSnaplineError, SnaplineError } from './errors';
export {
  defineModel,
  defineRoutes,
  defineSchema,
  type IndexDefinition,
  type Model,
  type ModelOptions,
  type SchemaOptions,
  type SchemaPermission,
} from './models/define';
export type * from './models/fields';
export type { InferRecord } from './models/infer';
export { types } from './models/types';
export { type ConfigContext, defineConfig, type ProjectConfig } from './project/config/define';
export { BrokenLinkError, UniqueConstraintError } from './adapters/adapter';
export { ComplianceError, runAdapterComplianceTests } from './adapters/compliance';
export { JsonAdapter, jsonAdapter, type JsonAdapterOptions } from './adapters/json/adapter';
export {
  MarkdownAdapter,
  markdownAdapter,
  type MarkdownAdapterOptions,
} from './adapters/markdown/adapter';
export { type MarkdownDocument, type MarkdownReference, mdFile } from './adapters/markdown/md-file';
export { PrismaAdapter, prismaAdapter, type PrismaAdapterOptions } from './adapters/prisma/adapter';
export { MemoryAdapter, memoryAdapter, type MemoryAdapterOptions } from './adapters/memory';
export type { StorageAdapter, StorageQuery, StorageTransaction } from './adapters/storage';
export { Refusal, type RefusalOptions } from './extensions/refusal';
export type * from './extensions/types';
export { RequestContext } from './logging/trace';
export { shutdown } from './server/host/current';
export { authenticate, db } from './server/host/db';
export { handleRequest, nodeHandler, start } from './server/host/handlers';
export { defineSeeder, type Seeder, type SeederContext } from './project/contribution';
export {
  definePlugin,
  type Plugin,
  type PluginContext,
  type SchemaDefinition,
  type SchemaExtension,
  type SchemaExtensionContext,
  type SchemaRegistry,
} from './project/plugins/define';
