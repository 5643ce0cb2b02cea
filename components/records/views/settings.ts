import { z } from 'zod';
import { statuses } from '@/lib/core/schema/drafts';
import { type Field, type Resource, shownField, shownFields } from '@/lib/core/schema/model';
import { viewKinds } from '@/lib/core/views/shapes';
import { type Layout, readLayout } from '../columns/layout';
import { type Filters, isGroup, packTerm, type Term, unpackTerm } from '../filters/condition';
import { defaultView, pageSizes, type View } from '../list/view';

/** Stored on the server, so this shape only ever grows. Fields are named by uid, to outlive renames. */
const settingsShape = z.object({
  filter: z.unknown().optional(),
  search: z.string().catch(''),
  status: z.enum(statuses).optional().catch(undefined),
  locale: z.string().optional().catch(undefined),
  untranslated: z.boolean().optional().catch(undefined),
  sort: z.string().catch(''),
  pageSize: z.literal(pageSizes).catch(defaultView.pageSize),
  columns: z.unknown().optional(),
  kind: z.enum(viewKinds).catch('grid'),
  by: z.string().catch(''),
  sum: z.string().catch(''),
});

type Step = (owner: Resource, part: string) => { field: Field; part: string } | null;

const toUid: Step = (owner, name) => {
  const field = shownField(owner, name) ?? owner.relations.get(name)?.field;
  return field ? { field, part: field.uid } : null;
};

const toName: Step = (owner, uid) => {
  const field = shownFields(owner).find((each) => each.uid === uid);
  return field ? { field, part: field.name } : null;
};

/** A part that names no field stays, so that the grid refuses the filter and does not widen it. */
function translatePath(owner: Resource | undefined, path: string, step: Step): string {
  const [first = '', ...rest] = path.split('.');
  const found = owner && step(owner, first);
  if (!found) return path;
  if (rest.length === 0) return found.part;
  const { relation } = found.field;
  const part = step === toName && relation ? relation.name : found.part;
  return `${part}.${translatePath(relation?.target, rest.join('.'), step)}`;
}

function translate(resource: Resource, { match, conditions }: Filters, step: Step): Filters {
  const term = (each: Term): Term =>
    isGroup(each)
      ? translate(resource, each, step)
      : { ...each, path: translatePath(resource, each.path, step) };
  return { match, conditions: conditions.map(term) };
}

function translateSort(resource: Resource, sort: string, step: Step): string {
  const terms = sort.split(',').flatMap((term) => {
    const path = term.replace(/^-/, '');
    if (!step(resource, path.split('.')[0] ?? '')) return [];
    return `${term.startsWith('-') ? '-' : ''}${translatePath(resource, path, step)}`;
  });
  return terms.join(',');
}

export function settingsOf(resource: Resource, view: View, columns: Layout): object {
  const match = view.conditions.length > 1 ? view.match : 'all';
  return {
    filter: packTerm(translate(resource, { match, conditions: view.conditions }, toUid)),
    search: view.search,
    ...(view.status && { status: view.status }),
    ...(view.locale && { locale: view.locale, untranslated: view.untranslated === true }),
    sort: translateSort(resource, view.sort, toUid),
    pageSize: view.pageSize,
    columns,
    ...((view.kind !== 'grid' || view.by !== '') && {
      kind: view.kind,
      by: translatePath(resource, view.by, toUid),
      sum: translatePath(resource, view.sum, toUid),
    }),
  };
}

export function readSettings(resource: Resource, settings: object): { view: View; layout: Layout } {
  const { filter, search, status, locale, untranslated, sort, pageSize, columns, kind, by, sum } =
    settingsShape.parse(settings);
  const term = unpackTerm(filter);
  const filters = term && isGroup(term) ? translate(resource, term, toName) : {};
  return {
    view: {
      ...defaultView,
      ...filters,
      search,
      status,
      locale,
      untranslated,
      pageSize,
      kind,
      by: translatePath(resource, by, toName),
      sum: translatePath(resource, sum, toName),
      sort: translateSort(resource, sort, toName),
    },
    layout: readLayout(columns),
  };
}
