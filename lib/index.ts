/** What `import ... from 'snapline'` gives. The API client is `snapline/client`. */
export { type ErrorCode, type ErrorDetail, isSnaplineError, SnaplineError } from './core/errors';
export {
  defineModel,
  defineRoutes,
  defineSchema,
  type IndexDefinition,
  type Model,
  type ModelAccess,
  type ModelOptions,
  type ModelValidation,
  type SchemaOptions,
  type SchemaPermission,
} from './project/models/define';
export type * from './project/models/fields';
export type { InferRecord } from './project/models/infer';
export {
  type AccessDecision,
  evaluateAccess,
  needsOwnerCheck,
  ownsRecord,
  stripDeniedReadFields,
  stripDeniedWriteFields,
  type UserPayload,
} from './project/models/access';
export { type ApiConfig, ApiPlugin } from './project/plugins/api-plugin';
export type { PluginOptions } from './project/plugins/services';
export type { ConfigProvider } from './platform/config';
export { types } from './project/models/types';
export {
  type ConfigContext,
  defineConfig,
  type PluginSettings,
  type ProjectConfig,
} from './project/config/define';
export { BrokenLinkError, UniqueConstraintError } from './storage/adapter';
export { ComplianceError, runAdapterComplianceTests } from './storage/compliance';
export { crudAdapter, type CrudAdapterOptions } from './storage/crud/adapter';
export type { CrudQuery, CrudSource } from './storage/crud/source';
export { JsonAdapter, jsonAdapter, type JsonAdapterOptions } from './storage/json/adapter';
export {
  MarkdownAdapter,
  markdownAdapter,
  type MarkdownAdapterOptions,
} from './storage/markdown/adapter';
export { type MarkdownDocument, type MarkdownReference, mdFile } from './storage/markdown/md-file';
export { PrismaAdapter, prismaAdapter, type PrismaAdapterOptions } from './storage/prisma/adapter';
export { MemoryAdapter, memoryAdapter, type MemoryAdapterOptions } from './storage/memory';
export type { StorageAdapter, StorageQuery, StorageTransaction } from './storage/storage';
export { withClaims } from './project/extensions/attached/claims';
export { Refusal, type RefusalOptions } from './project/extensions/refusal';
export type * from './project/extensions/types';
export { RequestContext } from './platform/logging/trace';
export { shutdown } from './server/host/current';
export { auth, authenticate, connect, db } from './server/host/db';
export { handleRequest, nodeHandler, start } from './server/host/handlers';
export { defineSeeder, type Seeder, type SeederContext } from './project/loader/contribution';
export {
  definePlugin,
  type Plugin,
  type PluginContext,
  type SchemaDefinition,
  type SchemaExtension,
  type SchemaExtensionContext,
} from './project/plugins/define';
