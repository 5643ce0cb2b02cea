import { isPagingParameter } from '../../../core/query/parse';
import { encodePairs, type Pair } from '../../../core/query/parse/decode';
import type { Query } from '../../../core/query/query';
import type { Page } from '../../../records';

/** A list's answer. Its links keep the query's other parameters as they were sent. */
export function pageBody(
  path: string,
  pairs: Pair[],
  query: Query,
  page: Omit<Page, 'records'> & { records: object[] },
): object {
  const { records, total, limit, offset, nextCursor } = page;
  const kept = encodePairs(pairs.filter(([name]) => !isPagingParameter(name)));
  const link = (start: string): string =>
    `${path}?${kept && `${kept}&`}${start}&page[limit]=${limit}`;
  const at = (position: number): string => link(`page[offset]=${position}`);

  const totalPages = total === null ? null : limit && Math.ceil(total / limit);
  const byCursor = query.after !== undefined || query.cursor !== undefined;
  const next = nextCursor && (byCursor ? link(`_after=${nextCursor}`) : at(offset + limit));
  return {
    data: records,
    meta: {
      total,
      limit,
      offset,
      page: limit ? Math.floor(offset / limit) + 1 : 1,
      pageSize: limit,
      totalPages,
      nextCursor,
    },
    warnings: query.warnings,
    links: {
      self: byCursor ? `${path}?${encodePairs(pairs)}` : at(offset),
      first: at(0),
      prev: offset > 0 && !byCursor ? at(Math.max(offset - limit, 0)) : null,
      next,
      last: totalPages === null ? null : at(Math.max(totalPages - 1, 0) * limit),
    },
  };
}
