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
