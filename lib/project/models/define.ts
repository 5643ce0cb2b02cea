import type { z } from 'zod';
import type {
  Endpoints,
  GraphqlExtension,
  InputSchema,
  QueryHooks,
  RecordHooks,
  RecordValidator,
} from '../extensions/types';
import type {
  Action,
  DefinitionInput,
  IdType,
  TenantOptions,
  TenantPath,
} from '../../core/schema/definition';
import type { Row } from '../../core/schema/model';
import type { FieldPermission, Fields, PermissionValue } from './fields';
import type { RecordOf } from './infer';

export type SchemaPermission<T = Row> = Partial<Record<Action, PermissionValue<T>>> & {
  /** It takes no function, because its rule also chooses whose drafts a list shows. */
  draft?: Exclude<PermissionValue<T>, (...args: never[]) => unknown>;
};

/** JSONExpress also has the owner's field and the fields' rules here. */
export type ModelAccess<T = Row> = SchemaPermission<T> & {
  ownerField?: string;
  fields?: Record<string, FieldPermission>;
};

/** A function receives a Zod object of the model's fields to build on. */
type BodySchema = InputSchema | ((baseline: z.ZodObject) => InputSchema);

/** Schemas for what a write sends. */
export type ModelValidation = Partial<
  Record<'create' | 'update', BodySchema | { body: BodySchema }>
>;

export interface IndexDefinition {
  name?: string;
  fields: readonly string[];
  unique?: boolean;
  /** Every index is a B-tree, whichever this says. */
  type?: 'btree' | 'hash' | 'gist' | 'gin';
}

type Canonical =
  | 'displayName'
  | 'description'
  | 'displayField'
  | 'displayTemplate'
  | 'displaySubtitle'
  | 'sidebar'
  | 'softDelete'
  | 'drafts'
  | 'previewUrl'
  | 'singleton'
  | 'layout'
  | 'exposeApi'
  | 'ownerField';

interface CommonOptions<T> extends Pick<DefinitionInput, Canonical> {
  indexes?: readonly IndexDefinition[];
  tenant?:
    TenantPath | (Omit<TenantOptions, 'memberFields'> & { memberFields?: readonly string[] });
  access?: ModelAccess<T>;
  /** Another name for `access`. */
  permission?: SchemaPermission<T>;
  validate?: RecordValidator<T>;
  validation?: ModelValidation;
  endpoints?: Endpoints;
  graphql?: GraphqlExtension<T>;
  /** An adapter, or the name of one in the config. */
  adapter?: string | object;
  /** The name that the resource had, whose records it keeps. */
  renamedFrom?: string;
}

export interface ModelOptions<T = Row> extends CommonOptions<T> {
  /** Unset, the file's name. */
  name?: string;
  hooks?: RecordHooks<T>;
}

export interface SchemaOptions<T = Row> extends CommonOptions<T> {
  name: string;
  hooks?: QueryHooks<T>;
  /** Every record has `created_at` and `updated_at`, whichever this says. */
  timestamps?: boolean;
  /** A table has its resource's name, whichever this says. */
  tableName?: string;
}

/** What `defineModel`, `defineSchema` and `defineRoutes` make. */
export interface Model<T = Row> extends Omit<SchemaOptions<T>, 'hooks'> {
  /** Which of the two shapes the hooks have, and which defaults hold. */
  readonly $shape: 'model' | 'schema';
  /** Only its type exists. */
  readonly $record?: T;
  idType?: IdType;
  fields?: Fields;
  hooks?: RecordHooks<T>;
  queryHooks?: QueryHooks<T>;
}

/** A model of any record type. */
export type AnyModel = Pick<Model, 'name' | '$shape'>;

export const isModel = (value: unknown): value is Model =>
  typeof value === 'object' && value !== null && '$shape' in value;

/** Without `fields`, the rest is attached to a resource that is defined elsewhere. */
export function defineModel<const F extends Fields, Id extends IdType = 'uuid'>(
  options: { fields: F; idType?: Id } & ModelOptions<NoInfer<RecordOf<F, Id>>>,
): Model<RecordOf<F, Id>>;
export function defineModel<T = Row>(options: ModelOptions<T> & { fields?: never }): Model<T>;
export function defineModel(options: { name?: string }): AnyModel {
  return { ...options, name: options.name ?? '', $shape: 'model' };
}

/** A model in Datrix's shape: ids are integers, and hooks take queries. */
export function defineSchema<const F extends Fields, Id extends IdType = 'integer'>(
  options: { fields: F; idType?: Id } & SchemaOptions<NoInfer<RecordOf<F, Id>>>,
): Model<RecordOf<F, Id>>;
export function defineSchema({ hooks, ...options }: { name: string; hooks?: object }): AnyModel {
  const model = { ...options, queryHooks: hooks, $shape: 'schema' } as const;
  return model;
}

/** Endpoints with no records behind them, under the name of their file. */
export function defineRoutes(options: Pick<ModelOptions, 'name' | 'endpoints' | 'graphql'>): Model {
  return { ...options, name: options.name ?? '', fields: {}, exposeApi: false, $shape: 'model' };
}
