import { keepPreviousData, useQuery } from '@tanstack/react-query';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { idOf, shownField } from '@/lib/core/schema/model';
import type { Widget } from '@/lib/core/views/shapes';
import { useRightsOn } from '../data/abilities';
import { client } from '../data/client';
import { fieldLabel, recordLabel } from '../data/labels';
import { keyOf } from '../data/records';
import { useSchema } from '../data/schema';
import { shapeOf } from '../fields/base/controls';
import { ValueCell } from '../fields/value';
import { GridCell, relatedPerRow } from '../records/list/grid-cell';
import { narrowedTo } from '../records/list/use-page';
import { defaultView, queryOf } from '../records/list/view';
import { valueText } from '../records/views/value-text';
import { Notice } from '../ui/notice';
import { counted } from '../ui/wording';
import { ChartWidget } from './chart-widget';
import type { Days } from './range';
import { type Covered, coveredBy, figureField, figureOf, figureQuery, hrefOf } from './selection';
import { groupsAtFirst, refetchInterval, useGroups } from './use-points';
import { NoData, WidgetState } from './widget-state';

function Figure({ covered }: { covered: Covered }): ReactNode {
  const query = useGroups(covered.resource, figureQuery(covered));
  const group = query.data?.data[0];
  const value = group ? figureOf(covered.widget, group) : null;
  const field = figureField(covered);
  return (
    <WidgetState query={query} className="h-14">
      <Link href={hrefOf(covered)} prefetch={false} className="group/figure block rounded-md">
        <span className="block text-xl leading-9 font-semibold tracking-tight wrap-anywhere tabular-nums sm:text-[1.75rem]">
          {field && !field.type.numeric ? (
            <ValueCell shape={shapeOf(field)} value={value} />
          ) : (
            valueText(field, value)
          )}
        </span>{' '}
        <span className="text-xs text-muted group-hover/figure:underline">
          {covered.widget.measure
            ? `From ${counted(group?.count ?? 0, 'record')}`
            : 'See the records'}
        </span>
      </Link>
    </WidgetState>
  );
}

function List({ covered }: { covered: Covered }): ReactNode {
  const { resource, widget, conditions } = covered;
  const fields = (widget.fields ?? []).flatMap((name) => shownField(resource, name) ?? []);
  const sort = (widget.sort ?? []).join(',');
  const pageSize = widget.limit ?? groupsAtFirst.list;
  const listed = queryOf(resource, { ...defaultView, conditions, sort, pageSize }, relatedPerRow);
  const asked = { ...narrowedTo(fields, resource, listed, useRightsOn()), count: false };
  const query = useQuery({
    queryKey: keyOf(resource, 'list', JSON.stringify(asked)),
    queryFn: ({ signal }) => client.records(resource.name).list(asked, { signal }),
    placeholderData: keepPreviousData,
    refetchInterval,
  });
  const rows = query.data?.data ?? [];
  return (
    <WidgetState query={query} className="h-56">
      {rows.length === 0 && <NoData />}
      <div className="relative overflow-x-auto" hidden={rows.length === 0}>
        <table className="w-full text-left whitespace-nowrap">
          <thead className="text-xs text-muted">
            <tr className="h-7 *:font-normal *:not-first:pl-4">
              <th>Record</th>
              {fields.map((field) => (
                <th key={field.uid}>{fieldLabel(field)}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map((row) => (
              <tr key={idOf(row)} className="h-9 border-t *:max-w-56 *:truncate *:not-first:pl-4">
                <td>
                  <Link
                    href={hrefOf(covered, { sort, record: String(idOf(row)) })}
                    prefetch={false}
                    className="font-medium -outline-offset-1 hover:underline"
                  >
                    {recordLabel(resource, row)}
                  </Link>
                </td>
                {fields.map((field) => (
                  <td key={field.uid}>
                    <GridCell row={row} field={field} />
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {query.data?.meta.nextCursor && (
        <Link
          href={hrefOf(covered, { sort })}
          prefetch={false}
          className="link mt-1 inline-block text-xs leading-6"
        >
          See all
        </Link>
      )}
    </WidgetState>
  );
}

interface WidgetBodyProps {
  widget: Widget;
  days: Days;
  /** A chart's points are listed in its place. */
  asList?: boolean;
}

export function WidgetBody({ widget, days, asList = false }: WidgetBodyProps): ReactNode {
  const resource = useSchema().find(widget.resource);
  if (!resource || widget.problem) {
    return (
      <Notice tone="warning">
        {widget.problem ?? 'Its resource has changed. Reload the page.'}
      </Notice>
    );
  }
  const covered = coveredBy(resource, widget, days);
  const { type } = widget;
  // The last answer stays while the next one loads, but only if it has the same shape.
  const key = JSON.stringify([resource.uid, type, widget.groupBy, widget.measure, widget.fields]);
  if (type === 'figure') return <Figure key={key} covered={covered} />;
  if (type === 'list') return <List key={key} covered={covered} />;
  return <ChartWidget key={key} {...{ covered, type, asList }} />;
}
