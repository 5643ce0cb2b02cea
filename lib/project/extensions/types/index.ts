import type { Json } from '../../../core/json/value';
import type { Action, IdType } from '../../../core/schema/definition';
import type { Row } from '../../../core/schema/model';
import type { StorageProvider } from '../../../features/uploads/storage';
import type { Plugin } from '../../plugins/define';
import type { CodeContext, EmailMessage, KvStore, LogLevel, Queue } from './context';
import type { Endpoints, Middleware } from './endpoints';
import type { GraphqlExtension } from './graphql';
import type { QueryHooks, QueryListener, RecordHooks } from './hooks';
import type { FieldCode, PermissionFns, RecordValidator } from './rules';

export type * from './aggregates';
export type * from './auth';
export type * from './context';
export type * from './endpoints';
export type * from './graphql';
export type * from './hooks';
export type * from './instance';
export type * from './local-api';
export type * from './rules';
export type * from './validation';

/** Code for the resource of this name, wherever it was defined. Endpoints need no resource. */
export interface ResourceCode<T = Row> {
  name: string;
  hooks?: RecordHooks<T>;
  queryHooks?: QueryHooks<T>;
  /** Each allows more than the definition's `access` and the saved permissions do. */
  permission?: Partial<Record<Action, PermissionFns<T>>>;
  /** By field name. */
  fields?: Record<string, FieldCode<T>>;
  validate?: RecordValidator<T>;
  endpoints?: Endpoints;
  graphql?: GraphqlExtension<T>;
}

export interface Job<Payload = Json> {
  queue: string;
  name: string;
  payload: Payload;
}

/** Runs at least once for each job. A throw asks for a retry. */
export type JobHandler<Payload = never> = {
  run(payload: Payload, ctx: CodeContext & { job: Job }): unknown;
}['run'];

/** By queue: one handler for all its jobs, or one for each job name. */
export type Workers = Record<string, JobHandler | Record<string, JobHandler>>;

/** A job that runs by the clock. A throw asks for a retry. */
export interface Schedule {
  /** Five fields, such as `0 3 * * *`, or a name such as `@hourly`. */
  cron: string;
  /** Such as `Europe/Berlin`. The default is UTC. */
  timeZone?: string;
  run(ctx: CodeContext & { dueAt: Date }): unknown;
}

export type LoggerProvider = Record<
  LogLevel,
  (message: string, fields: Record<string, unknown>) => unknown
>;

export interface EmailProvider {
  send(message: EmailMessage & Required<Pick<EmailMessage, 'from'>>): unknown;
}

export interface QueueProvider extends Queue {
  /** Is called at start, for each queue that has workers. */
  registerWorker?(queue: string, run: (job: Omit<Job, 'queue'>) => Promise<void>): unknown;
}

export interface IdGenerator {
  /** For resources with `uuid` or `string` ids. Undefined leaves the id to Snapline. */
  generate(resource: { name: string; idType: IdType }): string | undefined;
}

/** Each takes the place of Snapline's own. */
export interface Providers {
  logger?: LoggerProvider;
  email?: EmailProvider;
  kvStore?: Omit<KvStore, 'increment'> & Partial<Pick<KvStore, 'increment'>>;
  queue?: QueueProvider;
  idGenerator?: IdGenerator;
  storage?: StorageProvider;
}

/** All the code that a project adds to an app. Lists run in their order. */
export interface Extensions extends Providers {
  /** Several entries may have one name. */
  resources?: ResourceCode[];
  listeners?: QueryListener[];
  middleware?: Middleware[];
  workers?: Workers;
  /** By name. */
  schedules?: Record<string, Schedule>;
  /** What the local API tells code about. `adapter` is the one for models that name none. */
  project?: { plugins: readonly Plugin[]; adapter: string | undefined };
}
