import { type ListQuery, queryToParams } from './query';
import type { CallOptions, Open } from './transport';

export type ExportFormat = 'csv' | 'json' | 'ndjson' | 'xlsx';

export interface ExportQuery extends Pick<
  ListQuery,
  'where' | 'search' | 'tz' | 'locale' | 'fallback' | 'sort' | 'fields' | 'counts'
> {
  format: ExportFormat;
  /** Exports the drafts over the live records. */
  draft?: boolean;
}

/** Answers once the server has accepted the query. The response's body is the file, as a stream. */
export function exportRecords(
  open: Open,
  resource: string,
  { format, draft, ...query }: ExportQuery,
  { signal }: CallOptions = {},
): Promise<Response> {
  const params = queryToParams(query);
  params.set('format', format);
  if (draft) params.set('_draft', 'true');
  return open('GET', `/api/${encodeURIComponent(resource)}/_export`, { params, signal });
}
