import { type CallOptions, type Send, switches } from './transport';

export interface ImportOptions extends CallOptions {
  filename: string;
  resource?: string;
  mode?: 'append' | 'upsert';
  /** Reports what would happen, and changes nothing. */
  dryRun?: boolean;
}

export interface ImportReport {
  resources: { name: string; imported: number }[];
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
