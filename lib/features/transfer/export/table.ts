import type { Caller } from '../../../core/access/caller';
import { chunkSize } from '../../../storage/chunks';
import { isSnaplineError, SnaplineError } from '../../../core/errors';
import { bindShape, type Shape } from '../../../core/query/bind/plan';
import type { Query } from '../../../core/query/query';
import { listRecords, type Page, type Records, resourceNamed } from '../../../records';
import { TooLarge } from '../../../records/budget';
import { traitsOf } from '../../../core/schema/built-in';
import type { Resource, Row } from '../../../core/schema/model';
import type { CellFormat } from '../../../core/cells/convert';
import { translatedColumns, withTranslations } from './languages';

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

function columnsOf({ fields, related, counts }: Shape, names: Map<string, string>): ExportColumn[] {
  const columns = new Map<string, CellFormat>();
  for (const { field } of fields) {
    columns.set(
      names.get(field.name) ?? field.name,
      field.relation?.many ? 'json' : field.type.cell,
    );
  }
  if (counts) columns.set('_counts', 'json');
  for (const { relation, shape } of related) if (shape) columns.set(relation.name, 'json');
  return [...columns].map(([name, holds]) => ({ name, holds }));
}

function renamed(record: Row, names: Map<string, string>): Row {
  return Object.fromEntries(
    Object.entries(record).map(([name, value]) => [names.get(name) ?? name, value]),
  );
}

function showsMedia({ resource, related }: Shape): boolean {
  return traitsOf(resource).holdsFiles || related.some(({ shape }) => shape && showsMedia(shape));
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
      const names = translatedColumns(shape, query);
      const columns = columnsOf(shape, names);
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
      const page = await listRecords(context, resource, {
        ...query,
        ...paging,
        limit,
        count: false,
      });
      if (names.size === 0) return page;
      return { ...page, records: page.records.map((record) => renamed(record, names)) };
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
