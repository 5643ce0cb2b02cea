import type { Caller } from '../../../core/access/caller';
import { chunkSize } from '../../../storage/chunks';
import { isSnaplineError, SnaplineError } from '../../../core/errors';
import { bindShape, type Shape } from '../../../core/query/bind/plan';
import type { Query } from '../../../core/query/query';
import {
  type Context,
  listRecords,
  type Page,
  type Records,
  resourceNamed,
} from '../../../records';
import { TooLarge } from '../../../records/budget';
import { traitsOf } from '../../../core/schema/built-in';
import type { Resource, Row } from '../../../core/schema/model';
import type { CellFormat } from '../../../core/cells/convert';
import { isEveryLanguage } from '../../../core/query/language';
import { originalOf } from '../../../core/schema/locales/translations';

export interface ExportColumn {
  name: string;
  holds: CellFormat;
}

/** What a query exports, in any format. */
export interface ExportTable {
  name: string;
  columns: ExportColumn[];
  /** Whether it can hold media records, whose signed URLs are secrets. */
  hasFileUrls: boolean;
  /** From the start, each time that it is called. */
  pages(): AsyncIterable<Row[]>;
}

/** Pages start small and grow toward this much JSON, so that large records cost no more memory. */
const charactersInPage = 4_000_000;
const firstPageSize = 50;

function columnsOf({ fields, related, counts }: Shape): ExportColumn[] {
  const columns = new Map<string, CellFormat>();
  for (const { field } of fields) {
    columns.set(field.name, field.relation?.many ? 'json' : field.type.cell);
  }
  if (counts) columns.set('_counts', 'json');
  for (const { relation, shape } of related) if (shape) columns.set(relation.name, 'json');
  return [...columns].map(([name, holds]) => ({ name, holds }));
}

function showsMedia({ resource, related }: Shape): boolean {
  return traitsOf(resource).holdsFiles || related.some(({ shape }) => shape && showsMedia(shape));
}

/** Unless one language is asked for, each translation is a column, so that the file can be imported whole. */
async function withTranslations(
  { policy }: Context,
  resource: Resource,
  query: Query,
): Promise<Query> {
  const isEvery = isEveryLanguage(query);
  if (!resource.definition.locales || (!isEvery && (query.locale ?? query.fields) !== null))
    return query;
  const view = await policy.view(resource);
  const named = query.fields ?? ['*'];
  const translations = resource.fields.filter(
    (field) =>
      field.translates &&
      view?.field(field) &&
      ['*', originalOf(field).name].some((name) => named.includes(name)),
  );
  return {
    ...query,
    locale: undefined,
    fields: [...named, ...translations.map(({ name }) => name)],
  };
}

/**
 * Each page is a list call of its own, so no connection waits for a slow reader. The first is read
 * here, so that a bad query is refused before any of the file is sent.
 */
export async function openTable(
  records: Records,
  caller: Caller,
  resourceName: string,
  asked: Query,
  drafts = false,
): Promise<ExportTable> {
  const wanted = asked.limit ?? Infinity;
  let known: { resource: Resource; columns: ExportColumn[]; mostRows: number } | undefined;
  let hasFileUrls = false;

  const readPage = (paging: Partial<Query>, size: number): Promise<Page> =>
    records.run(caller, async (live) => {
      const context = drafts ? live.withOptions({ drafts }) : live;
      const { limits, policy } = context;
      const resource = await resourceNamed(context, resourceName);
      const query = await withTranslations(context, resource, asked);
      const shape = await policy.bind(resource, (scope) => bindShape(scope, query, limits));
      const columns = columnsOf(shape);
      hasFileUrls ||= showsMedia(shape);
      const perRecord = shape.related.reduce(
        (sum, { relation, shape: inner, limit }) => sum + (inner && relation.many ? limit : 1),
        1,
      );
      const fitting = Math.max(1, Math.floor(limits.responseRecords / perRecord));
      known ??= { resource, columns, mostRows: Math.min(chunkSize, limits.pageSize, fitting) };
      if (
        resource.uid !== known.resource.uid ||
        JSON.stringify(columns) !== JSON.stringify(known.columns)
      ) {
        const message = `The fields of ${resource.name} changed during the export. Export it again.`;
        throw new SnaplineError('SCHEMA_CONFLICT', message);
      }
      const limit = Math.min(size, known.mostRows);
      return listRecords(context, resource, { ...query, ...paging, limit, count: false });
    });

  /** Records can be far larger than those of the page before. */
  const read = (paging: Partial<Query>, size: number): Promise<Page> =>
    readPage(paging, size).catch((error: unknown) => {
      if (size === 1 || !isSnaplineError(error) || !(error.cause instanceof TooLarge)) throw error;
      return read(paging, Math.ceil(Math.min(size, chunkSize) / 4));
    });

  const offset = asked.offset ?? ((asked.page ?? 1) - 1) * (asked.limit ?? 0);
  const first = await read({ offset, page: undefined }, Math.min(wanted, firstPageSize));

  async function* pages(): AsyncGenerator<Row[]> {
    let left = wanted;
    for (let page = first; ;) {
      yield page.records;
      left -= page.records.length;
      if (page.nextCursor === null || left <= 0) return;
      const sample = page.records.slice(0, firstPageSize);
      const fitting = Math.ceil((charactersInPage * sample.length) / JSON.stringify(sample).length);
      const paging = { after: page.nextCursor, offset: 0, page: undefined, cursor: undefined };
      page = await read(paging, Math.min(left, fitting));
    }
  }
  return {
    name: known?.resource.name ?? resourceName,
    columns: known?.columns ?? [],
    hasFileUrls,
    pages,
  };
}
