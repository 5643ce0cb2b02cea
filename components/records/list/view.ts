import type { ListQuery, RelatedQuery, Status } from '@/lib/client';
import { statusName } from '@/lib/core/schema/drafts';
import type { Resource } from '@/lib/core/schema/model';
import { type ViewKind, viewKinds } from '@/lib/core/views/shapes';
import { labelFields } from '../../data/labels';
import { isExposed } from '../../data/records';
import { searchFor } from '../../data/search';
import { type Filters, formatTerm, parseTerm, whereOf } from '../filters/condition';
import { asStatus } from '../releases/status';
import { type Anchor, formatAnchor, parseAnchor } from './paging';

export const pageSizes = [25, 50, 100, 200];

/** As `saved`, it says that the viewer has left the resource's default view. */
export const noSavedView = 'all';

/** What the grid shows. All of it is in the URL, where a field's name is only ever a value. */
export interface View extends Filters {
  search: string;
  /** Where there are drafts, keeps the records that have this status. */
  status?: Status;
  /** A language other than the default. */
  locale?: string;
  /** Keeps the records that lack a translation into that language. */
  untranslated?: boolean;
  /** Paths with commas between them, each after `-` for descending order; empty for the order of ids. */
  sort: string;
  page: number;
  pageSize: number;
  /** Finds a page that lies too deep to count up to. */
  from: Anchor | null;
  /** The id of the record in the side panel. */
  record: string | null;
  creating: boolean;
  /** The id of the record that a new one starts from. */
  copy: string | null;
  trash: boolean;
  kind: ViewKind;
  /** The field of a grid's groups, a board's columns, a calendar's days or a gallery's covers. */
  by: string;
  /** The field that a board adds up in each column. */
  sum: string;
  /** A calendar's month; empty for the present one. */
  month: string;
  /** The id of the saved view that this one started from. */
  saved: string;
}

export const defaultView: View = {
  conditions: [],
  match: 'all',
  search: '',
  status: undefined,
  locale: undefined,
  untranslated: undefined,
  sort: '',
  page: 1,
  pageSize: 50,
  from: null,
  record: null,
  creating: false,
  copy: null,
  trash: false,
  kind: 'grid',
  by: '',
  sum: '',
  month: '',
  saved: '',
};

export function readView(params: Pick<URLSearchParams, 'get' | 'getAll' | 'has'>): View {
  const page = Number(params.get('page'));
  const pageSize = Number(params.get('size'));
  return {
    conditions: params.getAll('filter').flatMap((text) => parseTerm(text) ?? []),
    match: params.get('match') === 'any' ? 'any' : 'all',
    search: params.get('search') ?? '',
    status: asStatus(params.get('status')),
    locale: params.get('locale') || undefined,
    untranslated: params.has('untranslated') || undefined,
    sort: params.get('sort') ?? '',
    page: Number.isSafeInteger(page) && page > 0 ? page : 1,
    pageSize: pageSizes.includes(pageSize) ? pageSize : defaultView.pageSize,
    from: parseAnchor(params.get('from') ?? ''),
    record: params.get('record') || null,
    creating: params.has('new'),
    copy: params.get('copy') || null,
    trash: params.has('trash'),
    kind: viewKinds.find((kind) => kind === params.get('as')) ?? 'grid',
    by: params.get('by') ?? '',
    sum: params.get('sum') ?? '',
    month: params.get('month') ?? '',
    saved: params.get('view') ?? '',
  };
}

/** The query string of a view, with its `?`; nothing for the default view. */
export function writeView(view: View): string {
  const params = new URLSearchParams();
  if (view.saved) params.set('view', view.saved);
  if (view.kind !== 'grid') params.set('as', view.kind);
  for (const name of ['by', 'sum', 'month'] as const) if (view[name]) params.set(name, view[name]);
  for (const term of view.conditions) params.append('filter', formatTerm(term));
  if (view.match === 'any' && view.conditions.length > 1) params.set('match', 'any');
  if (view.search) params.set('search', view.search);
  if (view.status) params.set('status', view.status);
  if (view.locale) params.set('locale', view.locale);
  if (view.locale && view.untranslated) params.set('untranslated', '1');
  if (view.sort) params.set('sort', view.sort);
  if (view.page > 1) params.set('page', String(view.page));
  if (view.pageSize !== defaultView.pageSize) params.set('size', String(view.pageSize));
  if (view.from) params.set('from', formatAnchor(view.from));
  if (view.record !== null) params.set('record', view.record);
  if (view.creating) params.set('new', '1');
  if (view.copy !== null) params.set('copy', view.copy);
  if (view.trash) params.set('trash', '1');
  const text = params.toString().replaceAll('%3A', ':');
  return text && `?${text}`;
}

/** `related` is how many records of a to-many relation to fetch for each row. */
export function queryOf(resource: Resource, view: View, related: number): ListQuery {
  const { search, where: searched } = searchFor(resource, view.search);
  const status =
    view.status && resource.status ? { [statusName]: { $eq: view.status } } : undefined;
  const terms = [whereOf(view), searched, status].filter((term) => term !== undefined);
  const relations = resource.fields
    .flatMap((field) => field.relation ?? [])
    .filter(({ target }) => isExposed(target));
  const populate = relations.map(({ name, target, many, link }): [string, RelatedQuery] => [
    name,
    { fields: labelFields(target, many ? target.id : link.key), limit: many ? related : undefined },
  ]);
  return {
    where: terms.length > 1 ? { $and: terms } : terms[0],
    search,
    sort: view.sort ? view.sort.split(',') : undefined,
    page: view.page,
    pageSize: view.pageSize,
    populate: Object.fromEntries(populate),
  };
}
