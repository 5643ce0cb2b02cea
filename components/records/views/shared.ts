import { aggregateFunctions } from '@/lib/core/aggregate/request';
import { type Field, type Resource, shownField, shownFields } from '@/lib/core/schema/model';
import type { SharedView, SharedViewInput } from '@/lib/core/views/shapes';
import { paths } from '../../data/paths';
import { defaultLayout, inOrder, type Layout } from '../columns/layout';
import { defaultView, type View, writeView } from '../list/view';

export function viewOfShared(shared: SharedView): View {
  const { id, kind, filter, search = '', sort = [], groupBy, dateField, cover, sum = '' } = shared;
  const by = { grid: groupBy, board: groupBy, calendar: dateField, gallery: cover }[kind] ?? '';
  return { ...defaultView, ...filter, saved: id, kind, by, sum, search, sort: sort.join(',') };
}

export function hrefOfShared(shared: SharedView): string {
  return paths.records(shared.resource) + writeView(viewOfShared(shared));
}

const columnsOf = (resource: Resource): Field[] => shownFields(resource).slice(1);

export function layoutOfShared(resource: Resource, shared: SharedView): Layout {
  const { fields, frozen = 0, totals = [], hideIds } = shared;
  const figures = totals.flatMap(({ path, function: figure }) => {
    const field = shownField(resource, path);
    return field ? [[field.uid, figure ?? 'none']] : [];
  });
  const base = {
    ...defaultLayout,
    frozen,
    totals: Object.fromEntries(figures),
    hidden: hideIds ? ['id'] : [],
  };
  if (!fields) return base;
  const order = fields.flatMap((name) => shownField(resource, name)?.uid ?? []);
  const hidden = columnsOf(resource).flatMap(({ uid }) => (order.includes(uid) ? [] : uid));
  return { ...base, order, hidden: [...hidden, ...base.hidden] };
}

function gridOptions(shown: Field[], layout: Layout): Partial<SharedViewInput> {
  const totals = shown
    .filter(({ uid }) => Object.hasOwn(layout.totals, uid))
    .map(({ uid, name }) => ({
      path: name,
      function: aggregateFunctions.find((each) => each === layout.totals[uid]) ?? null,
    }));
  return {
    frozen: layout.frozen || undefined,
    totals: totals.length > 0 ? totals : undefined,
    hideIds: layout.hidden.includes('id') || undefined,
  };
}

/** What is shown, as the API takes it. Untouched columns are left out, so that new fields appear. */
export function sharedOf(
  resource: Resource,
  { kind, by, sum, match, conditions, search, sort }: View,
  layout: Layout,
): Omit<SharedViewInput, 'name'> {
  const isUntouched = layout.order.length === 0 && layout.hidden.every((uid) => uid === 'id');
  const shown = inOrder(columnsOf(resource), layout).filter(
    ({ uid }) => !layout.hidden.includes(uid),
  );
  return {
    resource: resource.name,
    kind,
    filter: conditions.length > 0 ? { match, conditions } : undefined,
    search: search || undefined,
    sort: sort ? sort.split(',') : undefined,
    fields: isUntouched ? undefined : shown.map(({ name }) => name),
    groupBy: ((kind === 'board' || kind === 'grid') && by) || undefined,
    ...(kind === 'grid' && gridOptions(shown, layout)),
    sum: (kind === 'board' && sum) || undefined,
    dateField: kind === 'calendar' ? by : undefined,
    cover: (kind === 'gallery' && by) || undefined,
  };
}
