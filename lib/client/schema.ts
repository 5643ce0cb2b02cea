import type { Actor } from '../core/access/caller';
import type { Permission } from '../core/access/permission';
import type { Definition, DefinitionInput, Locale } from '../core/schema/definition';
import type { Plan, PlannedStep, Resolution } from '../core/schema/diff';
import type { ConfirmOptions } from './resources';
import { type CallOptions, type Send, sendForData, switches } from './transport';
import { localesClient, type LocalesClient } from './locales';

export interface SchemaVersion {
  version: number;
  at: string;
  actor: Actor;
  durationMs: number;
  steps: PlannedStep[];
  definition: Definition;
}

/** Something that a schema change dropped, and that can be restored until it expires. */
export interface Removal {
  id: string;
  kind: 'field' | 'resource' | 'values';
  resource: string;
  field: string | null;
  rows: number;
  actor: Actor;
  at: string;
  expiresAt: string;
}

export interface RestoreRequest {
  /** Restores under another name. */
  name?: string;
  resolutions?: Resolution[];
}

export interface SchemaFile {
  format: number;
  locales?: Locale[];
  roles?: { name: string; description: string | null }[];
  resources: (DefinitionInput & { permissions?: Permission[] })[];
  resolutions?: Resolution[];
}

export interface ApplyOptions extends ConfirmOptions {
  dryRun?: boolean;
  /** Deletes the resources and roles that the file lacks. */
  prune?: boolean;
}

/** The schema as a whole, and its past. All of it is for admins, but for reading the languages. */
export interface SchemaClient {
  locales: LocalesClient;
  export(options?: CallOptions): Promise<SchemaFile>;
  apply(file: SchemaFile, options?: ApplyOptions): Promise<Plan>;
  versions(resource: string, options?: CallOptions): Promise<SchemaVersion[]>;
  removed(options?: CallOptions): Promise<Removal[]>;
  previewRestore(id: string, request?: RestoreRequest): Promise<Plan>;
  restore(id: string, request?: RestoreRequest, options?: ConfirmOptions): Promise<Definition>;
  purge(id: string): Promise<void>;
}

export function schemaClient(send: Send): SchemaClient {
  const data = sendForData(send);
  const removal = (id: string): string => `/api/_removed/${encodeURIComponent(id)}`;
  return {
    locales: localesClient(send),
    export: (options) => data('GET', '/api/_schema', options),
    apply: (body, { signal, ...on } = {}) =>
      data('PUT', '/api/_schema', { body, signal, params: switches(on) }),
    versions: (resource, options) =>
      data('GET', `/api/_resources/${encodeURIComponent(resource)}/versions`, options),
    removed: (options) => data('GET', '/api/_removed', options),
    previewRestore: (id, body) =>
      data('POST', `${removal(id)}/restore`, { body, params: switches({ dryRun: true }) }),
    restore: (id, body, { confirm, signal } = {}) =>
      data('POST', `${removal(id)}/restore`, { body, signal, params: switches({ confirm }) }),
    async purge(id) {
      await send('DELETE', removal(id));
    },
  };
}
