import type { ListQuery, Page } from '@/lib/client';
import { idOf, type Row } from '@/lib/core/schema/model';
import { parseSort } from './sort';

/** Where a page is: next to a record, or the list's last `size` records. */
export type Anchor = { side: 'after' | 'before'; id: string } | { side: 'end'; size: number };

/** An offset costs the database a visit to each record before it. Up to here, nobody notices. */
const deepestOffset = 1_000;

export function formatAnchor(anchor: Anchor): string {
  return `${anchor.side}:${anchor.side === 'end' ? anchor.size : anchor.id}`;
}

export function parseAnchor(text: string): Anchor | null {
  const [side, ...rest] = text.split(':');
  const id = rest.join(':');
  if (side === 'end' && /^[1-9]\d{0,2}$/.test(id)) return { side, size: Number(id) };
  return (side === 'after' || side === 'before') && id ? { side, id } : null;
}

export function isDeep(page: number, pageSize: number): boolean {
  return (page - 1) * pageSize > deepestOffset;
}

/** The exact reverse of the API's order, in which nulls come last and ties go by rising id. */
function reversed(sort: readonly string[] = []): ListQuery['orderBy'] {
  const terms = parseSort([...sort, 'id'].join(','));
  return terms
    .slice(0, terms.findIndex(({ path }) => path === 'id') + 1)
    .map(({ path, descending }) => ({
      field: path,
      direction: descending ? 'asc' : 'desc',
      ...(path !== 'id' && { nulls: 'first' }),
    }));
}

export interface GridPage {
  rows: Row[];
  hasNext: boolean;
}

type List = (query: ListQuery) => Promise<Page>;

/** Reads a page without counting. With an anchor it costs the same at any depth. */
export async function readPage(
  list: List,
  query: ListQuery,
  anchor: Anchor | null,
): Promise<GridPage> {
  if (!anchor) {
    const { data, meta } = await list({ ...query, count: false });
    return { rows: data, hasNext: meta.nextCursor !== null };
  }
  const { page, pageSize = 25, sort, ...rest } = query;
  const order = anchor.side === 'after' ? { sort } : { orderBy: reversed(sort) };
  const shared = { ...rest, ...order, count: false };
  if (anchor.side === 'end') {
    const { data } = await list({ ...shared, pageSize: Math.min(anchor.size, pageSize) });
    return { rows: data.toReversed(), hasNext: false };
  }

  // The cursor's own record comes first, unless it has stopped matching the filter.
  const { data, meta } = await list({
    ...shared,
    cursor: { id: anchor.id },
    pageSize: pageSize + 1,
  });
  const others = data.filter((row) => String(idOf(row)) !== anchor.id);
  const rows = others.slice(0, pageSize);
  if (anchor.side === 'before') return { rows: rows.toReversed(), hasNext: true };
  return { rows, hasNext: meta.nextCursor !== null || others.length > pageSize };
}
