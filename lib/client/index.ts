import type { ResourceAbilities } from '../core/access/abilities';
import type { FileUse, Media } from '../core/schema/media';
import type { Dashboard, DashboardInput, SharedView, SharedViewInput } from '../core/views/shapes';
import { readAbilities } from './abilities';
import { type AccessClient, accessClient } from './access';
import { type ActivityClient, activityClient } from './activity';
import { type AuthClient, authClient } from './auth';
import { type BatchAction, type BatchOperation, type BatchResult, sendBatch } from './batch';
import { type DraftsClient, draftsClient, type ReleasesClient, releasesClient } from './drafts';
import { callEndpoint, type EndpointOptions } from './endpoints';
import { type ExportQuery, exportRecords } from './export';
import { type HistoryClient, historyClient } from './history';
import { importFile, type ImportOptions, type ImportReport } from './import';
import { type ImportsClient, importsClient } from './imports';
import { type KeysClient, keysClient } from './keys';
import { type RecordsClient, recordsClient } from './records';
import type { AnyResource, ResourceTypes } from './resource-types';
import { type ResourcesClient, resourcesClient } from './resources';
import { type SchemaClient, schemaClient } from './schema';
import { type SharedClient, sharedClient } from './shared-views';
import { type CallOptions, type ClientOptions, createTransport, type Method } from './transport';
import { type TenantsClient, tenantsClient } from './tenants';
import { readFileUses, uploadFile, type UploadOptions } from './upload';
import { type ViewsClient, viewsClient } from './views';
import { type WebhooksClient, webhooksClient } from './webhooks';
import type { SendOptions } from './write-requests';

export type { AccountLink, Role, UserFactors } from './access';
export type { ActivityEntry, DayOfWrites, WriteCounts } from './activity';
export type { AggregateQuery, Group, Having } from './aggregate';
export type { ApiKey, IssuedKey, KeyOptions, KeyPermissions } from './keys';
export type { Removal, SchemaFile, SchemaVersion } from './schema';
export type { Json } from '../core/json/value';
export type { DraftsClient, DraftState, PreviewLink, Release, ReleaseItem, Status } from './drafts';
export type { Login } from './auth';
export type { ListedSession } from './own-sessions';
export type { Passkey } from './passkeys';
export type { TotpSetup, TotpStatus } from './two-factor';
export type { AccountInvitation, SignInMethods } from './sign-in';
export type { Session, SessionStorage, User } from './session';
export type {
  ItemsFilter,
  JsonFilter,
  KeysFilter,
  ListFilter,
  ObjectFilter,
  RangeFilter,
  TextFilter,
  ValueFilter,
} from './filters';
export type { Inherited, ResourceTypes, Shaped, Where } from './resource-types';
export { ApiError, detailsOf, hasCode } from './error';
export type { ExportFormat, ExportQuery } from './export';
export type {
  ImportedResource,
  ImportOptions,
  ImportPreview,
  ImportReport,
  ImportRequest,
} from './import';
export { type ListQuery, queryToParams, type RecordQuery, type RelatedQuery } from './query';
export type { Page, RecordsClient } from './records';
export type { Warning } from '../core/errors';
export type { BatchOperation, BatchResult, Reference } from './batch';
export type { EndpointOptions } from './endpoints';
export type { Selector } from './write-requests';
export type {
  BlockChanges,
  ChangedValues,
  Declared,
  Increment,
  ItemChanges,
  JsonPaths,
  NewValues,
  UpsertValues,
} from './write-types';
export type { Affected, DeletePreview, TaggedRecord, Upserted } from './writes';
export type {
  RecordEvent,
  ResetReason,
  StreamQuery,
  StreamStatus,
  SubscribeOptions,
  Subscription,
} from './stream';
export type { Invitation, InvitationPreview, Joined, SentInvitation } from './tenants';
export type { ClientOptions } from './transport';
export type { UploadOptions } from './upload';
export type {
  Delivery,
  DeliveryAttempt,
  DeliveryStatus,
  IssuedWebhook,
  Webhook,
  WebhookValues,
} from './webhooks';

type AnyResources = Record<string, AnyResource>;
type TypesByName<Resources> = Record<keyof Resources, ResourceTypes>;

/** `Resources` is what `snapline types` writes. Without it, any name compiles. */
export interface Client<Resources extends TypesByName<Resources> = AnyResources> {
  auth: AuthClient;
  /** The resources and fields that the caller may read, and what they may do with each. */
  abilities(options?: CallOptions): Promise<ResourceAbilities[]>;
  resources: ResourcesClient;
  schema: SchemaClient;
  access: AccessClient;
  keys: KeysClient;
  tenants: TenantsClient;
  webhooks: WebhooksClient;
  activity: ActivityClient;
  records<Name extends keyof Resources & string>(resource: Name): RecordsClient<Resources[Name]>;
  /** Runs the operations in one transaction, and answers one result for each. */
  batch<const Names extends readonly (keyof Resources & string)[]>(
    operations: {
      [At in keyof Names]: { resource: Names[At] } & BatchAction<Resources[Names[At]]>;
    },
    options?: SendOptions,
  ): Promise<{ -readonly [At in keyof Names]: BatchResult<Resources[Names[At]]['record']> }>;
  /** Calls one of the project's own endpoints, once, and answers its JSON or its text. */
  call<Result = unknown>(method: Method, path: string, options?: EndpointOptions): Promise<Result>;
  /** The records of a resource with their drafts over them, and the calls that publish. */
  drafts<Name extends keyof Resources & string>(resource: Name): DraftsClient<Resources[Name]>;
  releases: ReleasesClient;
  history(resource: keyof Resources & string): HistoryClient;
  views: ViewsClient;
  sharedViews: SharedClient<SharedViewInput, SharedView>;
  dashboards: SharedClient<DashboardInput, Dashboard>;
  /** Imports one file in one request. */
  import(file: Blob, options: ImportOptions): Promise<ImportReport>;
  /** Imports in steps: several or large files, a preview, choices and progress. */
  imports: ImportsClient;
  /** The response's body is the file, as a stream. */
  export(resource: string, query: ExportQuery, options?: CallOptions): Promise<Response>;
  /** Stores a file, and answers its record in `media`. */
  upload(file: Blob, options?: UploadOptions): Promise<Media>;
  /** Where any of up to 100 files is used, in the records that the caller may read. */
  fileUses(ids: string[], options?: CallOptions): Promise<FileUse[]>;
}

/** A client of the public API, for browsers and Node.js. Every failure is an `ApiError`. */
export function createClient(options?: ClientOptions): Client;
export function createClient<Resources extends TypesByName<Resources>>(
  options?: ClientOptions,
): Client<Resources>;
export function createClient(options: ClientOptions = {}): Client {
  const transport = createTransport(options);
  const { send, open } = transport;
  return {
    auth: authClient(transport),
    abilities: (callOptions) => readAbilities(send, callOptions),
    resources: resourcesClient(send),
    schema: schemaClient(send),
    access: accessClient(send),
    keys: keysClient(send),
    tenants: tenantsClient(send),
    webhooks: webhooksClient(send),
    activity: activityClient(send),
    records: (resource) => recordsClient(transport, resource),
    drafts: (resource) => draftsClient(transport, resource),
    releases: releasesClient(transport),
    history: (resource) => historyClient(transport, resource),
    // The server answers each operation in its place.
    batch: ((operations: readonly BatchOperation[], sendOptions?: SendOptions) =>
      sendBatch(transport.write, operations, sendOptions)) as Client['batch'],
    call: (method, path, callOptions) => callEndpoint(send, method, path, callOptions),
    views: viewsClient(send),
    sharedViews: sharedClient(send, '/api/_shared-views'),
    dashboards: sharedClient(send, '/api/_dashboards'),
    import: (file, importOptions) => importFile(send, file, importOptions),
    imports: importsClient(send, open),
    export: (resource, query, callOptions) => exportRecords(open, resource, query, callOptions),
    upload: (file, uploadOptions) => uploadFile(send, options, file, uploadOptions),
    fileUses: (ids, callOptions) => readFileUses(send, ids, callOptions),
  };
}
