import type { DatePart } from '../core/query/derived/date-parts';
import { toJson } from './json';
import type {
  AnyResource,
  FieldName,
  Input,
  Inside,
  JsonName,
  ListName,
  RelationName,
  ResourceTypes,
  Target,
  TimeName,
  Where,
} from './resource-types';

/** What sorts a list, through as many to-one relations as `Depth` has items. */
type SortPath<R extends ResourceTypes, Depth = [1, 2]> = string extends R['sortable']
  ? string
  : | R['sortable']
    | `${ListName<R>}._count`
    | `${TimeName<R> & R['sortable']}.${DatePart}`
    | `${JsonName<R>}.${string}`
    | (Depth extends [unknown, ...infer Rest]
        ? {
            [Name in RelationName<R>]: Name | `${Name}.${SortPath<Target<R, Name>, Rest>}`;
          }[Exclude<RelationName<R>, ListName<R>>]
        : never);

/** A field or a path; `-` before it sorts in descending order. `_rank` is a search's relevance. */
type SortName<R extends ResourceTypes> = SortPath<R> | `-${SortPath<R>}` | '_rank' | '-_rank';

interface SortTerm<R extends ResourceTypes> {
  field: SortPath<R> | '_rank';
  direction: 'asc' | 'desc';
  nulls?: 'first' | 'last';
}

export interface LanguageOptions {
  /** The language that is read and written. With `all`, a localized value is an object by language. */
  locale?: string;
  /** `false` gives null where a translation is missing. */
  fallback?: boolean;
}

export interface RecordQuery<R extends ResourceTypes = AnyResource> extends LanguageOptions {
  /** An empty list is the same as none: all fields. */
  fields?: readonly (FieldName<R> | '*')[];
  /** Relations to count. Each record gets `_counts`. */
  counts?: readonly ListName<R>[];
  populate?: [RelationName<R> | keyof Inside<R>] extends [never]
    ? Record<string, never>
    : {
        [Name in RelationName<R> | (keyof Inside<R> & string)]?:
          true | (Name extends RelationName<R> ? RelatedQuery<Target<R, Name>> : never);
      };
}

export interface RelatedQuery<R extends ResourceTypes = AnyResource> extends Omit<
  RecordQuery<R>,
  'locale'
> {
  where?: Where<R>;
  sort?: readonly SortName<R>[];
  /** In place of `sort`, to say where nulls go. */
  orderBy?: readonly (SortName<R> | SortTerm<R>)[];
  limit?: number;
  offset?: number;
}

export interface ListQuery<R extends ResourceTypes = AnyResource>
  extends RelatedQuery<R>, LanguageOptions {
  search?: string;
  /** The time zone of paths such as `created_at.day`. UTC unless given. */
  tz?: string;
  distinct?: readonly FieldName<R>[];
  /** Starts at the record with this value of a unique field. */
  cursor?: string extends FieldName<R> ? Record<string, Input> : Partial<R['record']>;
  page?: number;
  pageSize?: number;
  /** The `nextCursor` of the page before. */
  after?: string;
  /** `false` skips counting, and leaves `total` null. */
  count?: boolean;
}

type Entry = [name: string, value: string | number | boolean | undefined];

const json = (value: object | undefined): string | undefined =>
  value && toJson(value, 'INVALID_QUERY');

const given = (entries: Entry[]): Entry[] =>
  entries.filter(([, value]) => value !== undefined && value !== '');

function populateEntries(prefix: string, populate: RecordQuery['populate'] = {}): Entry[] {
  return Object.entries(populate).flatMap(([name, query]): Entry[] => {
    if (!query) return [];
    const key = `${prefix}[${name}]`;
    const options: RelatedQuery = query === true ? {} : query;
    const entries = given([
      [`${key}[where]`, json(options.where)],
      [`${key}[sort]`, options.sort?.join(',')],
      [`${key}[orderBy]`, json(options.orderBy)],
      [`${key}[fields]`, options.fields?.join(',')],
      [`${key}[counts]`, options.counts?.join(',')],
      [`${key}[fallback]`, options.fallback],
      [`${key}[limit]`, options.limit],
      [`${key}[offset]`, options.offset],
      ...populateEntries(`${key}[populate]`, options.populate),
    ]);
    return entries.length > 0 ? entries : [[key, true]];
  });
}

/** A query as the parameters of a URL. Filters go as JSON, which keeps their values' types. */
export function queryToParams<R extends ResourceTypes = AnyResource>(
  query: NoInfer<ListQuery<R>>,
): URLSearchParams;
export function queryToParams(query: ListQuery): URLSearchParams {
  const entries = given([
    ['where', json(query.where)],
    ['_search', query.search],
    ['_tz', query.tz],
    ['_locale', query.locale],
    ['_fallback', query.fallback],
    ['sort', query.sort?.join(',')],
    ['orderBy', json(query.orderBy)],
    ['distinct', query.distinct?.join(',')],
    ['cursor', json(query.cursor)],
    ['page', query.page],
    ['pageSize', query.pageSize],
    ['_limit', query.limit],
    ['_offset', query.offset],
    ['_after', query.after],
    ['_count', query.count],
    ['fields', query.fields?.join(',')],
    ['_counts', query.counts?.join(',')],
    ...populateEntries('populate', query.populate),
  ]);
  return new URLSearchParams(entries.map(([name, value]) => [name, String(value)]));
}
