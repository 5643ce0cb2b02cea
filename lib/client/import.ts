import type { Definition } from '../schema/definition';
import { type CallOptions, type Send, switches } from './transport';

export interface ImportOptions extends CallOptions {
  filename: string;
  resource?: string;
  /** How to write into resources that exist. Without it, they are refused. */
  mode?: 'append' | 'upsert';
  /** Reports what would happen, and changes nothing. */
  dryRun?: boolean;
}

export interface ImportedResource {
  name: string;
  imported: number;
  /** In an upsert: how many of the imported records were there already. */
  updated?: number;
  /** In a dry run. */
  exists?: boolean;
  /** In a dry run. */
  definition?: Definition;
}

export interface ImportReport {
  resources: ImportedResource[];
  warnings: string[];
}

export async function importFile(
  send: Send,
  file: Blob,
  { filename, resource, mode, dryRun, signal }: ImportOptions,
): Promise<ImportReport> {
  const params = switches({ dryRun });
  params.set('filename', filename);
  if (resource) params.set('resource', resource);
  if (mode) params.set('mode', mode);
  const call = { params, body: file, signal };
  return (await send<{ data: ImportReport }>('POST', '/api/_import', call)).body.data;
}
