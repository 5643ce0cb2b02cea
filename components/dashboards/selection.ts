import type { AggregateQuery, Group } from '@/lib/client';
import { isPlainObject, type Json } from '@/lib/core/json/value';
import { operatorNamed } from '@/lib/core/query/operators';
import type { Field, Resource } from '@/lib/core/schema/model';
import { fieldAt } from '@/lib/core/views/names';
import type { Widget } from '@/lib/core/views/shapes';
import { paths } from '../data/paths';
import { type Term, whereOf } from '../records/filters/condition';
import { defaultView, type View, writeView } from '../records/list/view';
import { withinDays } from '../records/views/days';
import type { Days } from './range';

/** A widget, and the records that it covers within the dashboard's date range. */
export interface Covered {
  resource: Resource;
  widget: Widget;
  conditions: Term[];
}

export function coveredBy(resource: Resource, widget: Widget, days: Days): Covered {
  const { filter, dateField = '' } = widget;
  const own =
    filter?.match === 'any' && filter.conditions.length > 0 ? [filter] : filter?.conditions;
  const date = fieldAt(resource, dateField);
  const inRange = date ? withinDays(date, dateField, ...days) : [];
  return { resource, widget, conditions: [...(own ?? []), ...inRange] };
}

/** The grid, with just these records. */
export function hrefOf({ resource, conditions }: Covered, more: Partial<View> = {}): string {
  const all = [...conditions, ...(more.conditions ?? [])];
  const view = { ...defaultView, ...more, conditions: all };
  // A bare address would open the resource's default view, which may have a filter.
  return paths.records(resource.name) + (writeView(view) || '?view=all');
}

export function figureQuery({ widget: { measure }, conditions }: Covered): AggregateQuery {
  return {
    where: whereOf({ match: 'all', conditions }),
    ...(measure && { [measure.function]: [measure.path] }),
  };
}

export function figureOf({ measure }: Widget, group: Group): Json {
  return measure ? (group[measure.function]?.[measure.path] ?? null) : group.count;
}

/** The field whose format a widget's figures have. Null for a count. */
export function figureField({ resource, widget: { measure } }: Covered): Field | null {
  return measure && measure.function !== 'countDistinct' ? fieldAt(resource, measure.path) : null;
}

/** A group's `where` as the grid's conditions. */
export function termsOf(where: unknown, prefix = ''): Term[] {
  if (!isPlainObject(where)) return [];
  return Object.entries(where).flatMap(([key, given]): Term[] => {
    const inner = [given].flat();
    if (key === '$and') return inner.flatMap((each) => termsOf(each, prefix));
    if (key === '$or') {
      return [{ match: 'any', conditions: inner.flatMap((each) => termsOf(each, prefix)) }];
    }
    // A group's filter negates nothing but the presence of a value.
    if (key === '$not' && isPlainObject(given)) {
      return Object.keys(given).map((path) => ({
        path: prefix + path,
        operator: 'not_exists',
        value: true,
      }));
    }
    const [[name, value] = ['$eq', given]] = isPlainObject(given) ? Object.entries(given) : [];
    if (name === '$some') return termsOf(value, `${prefix}${key}.`);
    const operator = operatorNamed(name.slice(1)) ?? 'eq';
    // It came from parsed JSON.
    return [{ path: prefix + key, operator, value: value as Json }];
  });
}
