import { keepPreviousData, useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { AggregateQuery, Group, Page } from '@/lib/client';
import type { Json } from '@/lib/core/json/value';
import { keysIn, type Resource } from '@/lib/core/schema/model';
import type { EnumColor } from '@/lib/core/schema/presentation';
import { fieldAt } from '@/lib/core/views/names';
import { useRightsOn } from '../data/abilities';
import { client } from '../data/client';
import { keyOf } from '../data/records';
import { enumChoice } from '../data/value-text';
import { shapeOf } from '../fields/base/controls';
import { viewerZone } from '../fields/local-time';
import { useTargetLabels } from '../fields/picker/use-targets';
import { withinDays } from '../records/views/days';
import { valueText } from '../records/views/value-text';
import { formatCount } from '../ui/wording';
import { daysOfPeriod, mostPeriods, periodLabel, periodsBetween, timelineOf } from './periods';
import { type Covered, figureField, figureOf, figureQuery, hrefOf, termsOf } from './selection';

/** A stream for each resource would use up the browser's connections, so widgets ask again. */
export const refetchInterval = 60_000;

export function useGroups(
  resource: Resource,
  query: AggregateQuery,
  enabled = true,
): UseQueryResult<Page<Group>> {
  return useQuery({
    queryKey: keyOf(resource, 'aggregate', JSON.stringify(query)),
    enabled,
    queryFn: ({ signal }) => client.records(resource.name).aggregate(query, { signal }),
    placeholderData: keepPreviousData,
    refetchInterval,
  });
}

export interface Point {
  label: string;
  value: number | null;
  /** The value in its field's format. */
  text: string;
  /** Its records in the grid. */
  href: string | null;
  color?: EnumColor;
}

interface Points {
  query: UseQueryResult<unknown>;
  points: Point[];
  /** What was left out. */
  note: string | null;
}

export const groupsAtFirst = { bar: 12, line: 12, pie: 7, list: 5, figure: 1 };

export function usePoints(covered: Covered): Points {
  const { resource, widget } = covered;
  const { groupBy = '', measure, type } = widget;
  const timeline = timelineOf(resource, groupBy);
  const field = fieldAt(resource, groupBy);
  const isInOrder = timeline !== null && type !== 'pie';
  const figure = measure ? `${measure.function}.${measure.path}` : 'count';
  const query = useGroups(resource, {
    ...figureQuery(covered),
    groupBy: [groupBy],
    sort: [isInOrder ? `-${groupBy}` : `-${figure}`],
    limit: isInOrder ? mostPeriods : (widget.limit ?? groupsAtFirst[type]),
    tz: viewerZone(),
    filters: true,
  });
  const groups = query.data?.data ?? [];
  const unseen = (query.data?.meta.total ?? 0) - groups.length;
  const addsUp = !measure || measure.function === 'sum';
  // Without the rest, each slice would look larger than its share.
  const needsRest =
    type === 'pie' && unseen > 0 && addsUp && !field?.type.list && !field?.relation?.many;
  const whole = useGroups(resource, figureQuery(covered), needsRest).data?.data[0];

  const keyIn = (group: Group): Json => group.group[groupBy] ?? null;
  const rightsOn = useRightsOn();
  const related = field && shapeOf(field).target;
  const target = related && rightsOn(related.resource).may('read') ? related : null;
  const nameOf = useTargetLabels(
    target ?? { resource, key: resource.id, many: false },
    target ? groups.flatMap((group) => keysIn(keyIn(group))) : [],
  );

  const point = (label: string, value: Json, href: string | null): Point => ({
    label,
    value: value === null ? null : Number(value),
    text: valueText(figureField(covered), value),
    href,
  });
  const periodPoint = (name: string, group: Group | undefined): Point[] => {
    if (!timeline) return [];
    const { part, path } = timeline;
    const conditions = withinDays(timeline.field, path, ...daysOfPeriod(part, name));
    const value = group ? figureOf(widget, group) : addsUp ? 0 : null;
    return [point(periodLabel(part, name), value, hrefOf(covered, { conditions }))];
  };
  const groupPoint = (group: Group): Point[] => {
    const key = keyIn(group);
    if (timeline && key !== null) return periodPoint(String(key), group);
    const [id] = target ? keysIn(key) : [];
    const label = id === undefined ? valueText(field, key) : nameOf(id);
    const href = hrefOf(covered, { conditions: termsOf(group.where) });
    const color = field && key !== null ? enumChoice(field.options, String(key)).color : undefined;
    return [{ ...point(label, figureOf(widget, group), href), color }];
  };

  if (isInOrder) {
    const dated = new Map(
      groups.flatMap((each) => (keyIn(each) ? [[String(keyIn(each)), each]] : [])),
    );
    const [last, first] = [[...dated.keys()].at(0), [...dated.keys()].at(-1)];
    const names = first && last ? periodsBetween(timeline.part, first, last) : [];
    const undated = groups.find((group) => keyIn(group) === null);
    const note =
      unseen > 0 || names[0] !== first
        ? `The latest ${mostPeriods} ${timeline.part}s`
        : undated && `Leaves out ${formatCount(undated.count)} without a date`;
    const points = names.flatMap((name) => periodPoint(name, dated.get(name)));
    return { query, points, note: note ?? null };
  }

  const order: Json[] = field?.options.enumValues ?? [];
  const rank = (group: Group): number => order.indexOf(keyIn(group)) + 1 || order.length + 1;
  const points = groups.toSorted((a, b) => rank(a) - rank(b)).flatMap(groupPoint);
  if (needsRest && whole) {
    const shown = points.reduce((total, { value }) => total + (value ?? 0), 0);
    const rest = Number(figureOf(widget, whole)) - shown;
    points.push(point(`${formatCount(unseen)} more`, rest, null));
    return { query, points, note: null };
  }
  const note = `The largest ${groups.length} of ${formatCount(groups.length + unseen)}`;
  return { query, points, note: unseen > 0 ? note : null };
}
