import type { UseQueryResult } from '@tanstack/react-query';
import { clsx } from 'clsx';
import {
  type KeyboardEvent,
  type ReactNode,
  useEffect,
  useImperativeHandle,
  useMemo,
  useRef,
  useState,
} from 'react';
import { flushSync } from 'react-dom';
import { traitsOf } from '@/lib/core/schema/built-in';
import { type Field, idOf, type Key, type Resource, type Row } from '@/lib/core/schema/model';
import { type Layout, withWidth } from '../columns/layout';
import { useFrozenOffsets } from '../columns/use-frozen-offsets';
import { useVisibleColumns } from '../columns/use-visible-columns';
import { type Rights, useRights } from '../../data/abilities';
import { resourceLabel } from '../../data/labels';
import { Skeleton } from '../../ui/states';
import { type CellEdit, CellEditor, fitsInCell, takesTyping } from './cell-editor';
import { type CellPosition, positionAfter, positionKey, positionOf, within } from './cell-focus';
import { SpanningRow } from './cells';
import { GroupEnd, GroupHeading } from './groups/group-rows';
import type { Figures, Totals } from './groups/totals';
import { TotalsRow } from './groups/totals-row';
import type { Group } from './groups/use-groups';
import { cell, RecordRow, type RowActions } from './record-row';
import { NewRow } from './sheet/new-row';
import { cellAround, useRange } from './sheet/use-range';
import { type Section, useSheet } from './sheet/use-sheet';
import { TableHead } from './table-head';
import type { ViewControls } from '../list/use-view';

const skeletonRows = Array.from({ length: 12 }, (_, position) => position);
const resizeSteps: Record<string, number> = { ArrowLeft: -24, ArrowRight: 24 };

interface RecordTableProps extends ViewControls {
  resource: Resource;
  fields: Field[];
  layout: Layout;
  /** Absent while the first page loads. */
  rows: Row[] | undefined;
  /** If the grid is grouped. They hold the rows. */
  groups: Group[] | undefined;
  totals: Totals;
  figures: UseQueryResult<Figures>;
  /** What a new record starts with. */
  seed: Row;
  /** Changes when the rows are another list's, or another page's. */
  listKey: string;
  busy: boolean;
  selected: Key[];
  onSelect(ids: Key[]): void;
  onLayout(layout: Layout): void;
  onEditing(isEditing: boolean): void;
  onOpenForm(values: Row): void;
}

type Part = Section & { group?: Group };

/** An open editor, and the rows as they stood when it opened. */
type OpenEdit = CellEdit & { position: CellPosition; sections: Part[] };

/** Values follow the server, but no row comes, goes or moves under an editor. */
function heldInPlace(before: Part[], latest: Row[] = []): Part[] {
  const byId = new Map(latest.map((record) => [idOf(record), record]));
  return before.map((part) => ({
    ...part,
    rows: part.rows.map((record) => byId.get(idOf(record)) ?? record),
  }));
}

function sectionsOf({ rows, groups, seed }: RecordTableProps, rights: Rights): Part[] | undefined {
  if (!groups) return rows && [{ rows, seed }];
  return groups.map((group) => ({
    group,
    rows: group.rows ?? [],
    seed: rights.mayWrite(group.field, 'create')
      ? { ...seed, [group.field.name]: group.value }
      : seed,
  }));
}

export function RecordTable(props: RecordTableProps): ReactNode {
  const { resource, fields, layout, groups, totals, selected, view, go, onSelect, onLayout } =
    props;
  const [edit, setEdit] = useState<OpenEdit | null>(null);
  const rights = useRights(resource);
  const sections = edit ? heldInPlace(edit.sections, props.rows) : sectionsOf(props, rights);
  const rows = sections?.flatMap((section) => section.rows);
  const scroller = useRef<HTMLDivElement>(null);
  const columns = useVisibleColumns(scroller, fields, layout);
  useFrozenOffsets(scroller, columns);
  const editable = useMemo(
    () => fields.map((field) => rights.mayWrite(field, 'update')),
    [fields, rights],
  );
  const ids = (rows ?? []).map(idOf);
  const [active, setActive] = useState<CellPosition | null>(null);
  const lastTicked = useRef<Key>(null);
  const cells = useRange(
    ids,
    fields.map(({ uid }) => uid),
  );
  const { range } = cells;
  const sheet = useSheet({ resource, fields, sections: sections ?? [], seed: props.seed, range });
  const showsIds = !layout.hidden.includes('id');

  useEffect(() => {
    scroller.current?.scrollTo({ top: 0 });
  }, [props.listKey]);

  const elementAt = (position: CellPosition): HTMLElement | null | undefined =>
    scroller.current?.querySelector(`[data-position="${positionKey(position)}"]`);
  const focusOn = (wanted: CellPosition): HTMLElement | undefined => {
    const position = within(wanted, ids.length, columns.length);
    flushSync(() => setActive(position));
    const element = elementAt(position);
    element?.focus({ preventScroll: true });
    element?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
    cells.select(position.column < 0 ? null : position);
    return element ?? undefined;
  };
  const extendTo = (wanted: CellPosition): void => {
    const end = within(
      { ...wanted, column: Math.max(0, wanted.column) },
      ids.length,
      columns.length,
    );
    cells.extend(end);
    elementAt(end)?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  };
  const open = (record: Row): void => {
    // The click that ends an edit must not open a panel over its outcome.
    if (!edit) go({ record: String(idOf(record)) });
  };
  const startEdit = (position: CellPosition, typed?: string): void => {
    const [record, field] = [rows?.[position.row], fields[position.column]];
    if (!sections || !record || !field || edit) return;
    if (!editable[position.column] || !fitsInCell(field)) return open(record);
    const element = focusOn(position);
    if (!element) return;
    setEdit({ record, field, element, typed, position, sections });
    props.onEditing(true);
  };
  const endEdit = ({ position }: OpenEdit, move: CellPosition | null): void => {
    // The focus moves first, among the rows that were on show, and then stays with its record.
    if (move) focusOn({ row: position.row + move.row, column: position.column + move.column });
    flushSync(() => setEdit(null));
    props.onEditing(false);
  };
  const select = (record: Row, on: boolean, asRange: boolean): void => {
    const to = ids.indexOf(idOf(record));
    const from = asRange ? ids.findIndex((id) => id === lastTicked.current) : -1;
    const range = from < 0 ? [idOf(record)] : ids.slice(Math.min(from, to), Math.max(from, to) + 1);
    lastTicked.current = idOf(record);
    onSelect(on ? [...selected, ...range] : selected.filter((id) => !range.includes(id)));
  };

  const latest = useRef<RowActions>(null);
  useImperativeHandle(latest, () => ({ open, select, edit: startEdit }));
  const actions = useMemo<RowActions>(
    () => ({
      open: (record) => latest.current?.open(record),
      select: (...given) => latest.current?.select(...given),
      edit: (position) => latest.current?.edit(position),
    }),
    [],
  );

  const onKeyDown = (event: KeyboardEvent): void => {
    const position = positionOf(event.target);
    if (!position) return;
    const field = fields[position.column];
    const resize = event.shiftKey && event.altKey ? resizeSteps[event.key] : undefined;
    if (event.altKey && !resize) return;
    const extending = field && event.shiftKey;
    const next = positionAfter(event, (extending && cells.end) || position);
    const isTyped = /^[^\s/]$/u.test(event.key) && !event.ctrlKey && !event.metaKey;

    if (field && resize && event.target instanceof HTMLElement) {
      onLayout(withWidth(layout, field, event.target.offsetWidth + resize));
    } else if (next) (extending ? extendTo : focusOn)(next);
    else if (field && event.key === 'Escape') cells.select(position);
    else if (field && event.key === 'a' && (event.ctrlKey || event.metaKey))
      cells.select({ row: 0, column: 0 }, { row: ids.length - 1, column: fields.length - 1 });
    else if (field && ['Enter', 'F2'].includes(event.key)) startEdit(position);
    else if (field && isTyped && editable[position.column] && takesTyping(field))
      startEdit(position, event.key);
    else if (!field || !sheet.onKey(event)) return;
    event.preventDefault();
  };

  const rowOf = (record: Row, row: number): ReactNode => {
    const covered = range && row >= range.top && row <= range.bottom ? range : undefined;
    return (
      <RecordRow
        key={idOf(record)}
        {...{ resource, record, row, columns, editable, actions }}
        href={props.hrefOf({ record: String(idOf(record)) })}
        showsId={showsIds}
        selected={selected.includes(idOf(record))}
        opened={view.record === String(idOf(record))}
        activeColumn={active?.row === row ? active.column : null}
        rangeLeft={covered?.left}
        rangeRight={covered?.right}
      />
    );
  };
  const newRow = (seed: Row, beside?: ReactNode): ReactNode =>
    rights.maySave('create') && !traitsOf(resource).createdByUpload ? (
      <NewRow
        {...{ resource, columns, seed }}
        onPaste={(table, column) => sheet.append(table, column, seed)}
        onOpenForm={props.onOpenForm}
      >
        {beside}
      </NewRow>
    ) : (
      beside && <SpanningRow columns={columns}>{beside}</SpanningRow>
    );

  return (
    <div
      ref={scroller}
      aria-busy={props.busy || sheet.busy}
      className={clsx(
        'relative scroll-py-10 overflow-auto md:scroll-pl-(--frozen-width)',
        (groups ?? rows)?.length !== 0 && 'flex-1',
      )}
    >
      <table
        aria-label={resourceLabel(resource)}
        className="min-w-full border-separate border-spacing-0 text-left whitespace-nowrap"
        {...cells.handlers}
        onKeyDown={onKeyDown}
        onDoubleClick={({ target }) => {
          const position = cellAround(target);
          if (position) startEdit(position);
        }}
      >
        <TableHead
          resource={resource}
          columns={columns}
          showsIds={showsIds}
          sort={view.sort}
          rowCount={ids.length}
          selectedCount={ids.filter((id) => selected.includes(id)).length}
          onSelectAll={(on) => onSelect(on ? ids : [])}
          onSort={(sort) => go({ sort, page: 1 })}
          onResize={(field, width) => onLayout(withWidth(layout, field, width))}
        />
        {sections?.map(({ group, rows: own, seed }, at) => {
          const first = sections.slice(0, at).reduce((sum, each) => sum + each.rows.length, 0);
          return (
            <tbody key={group?.key ?? ''}>
              {group && <GroupHeading group={group} columns={columns} totals={totals} />}
              {own.map((record, offset) => rowOf(record, first + offset))}
              {group?.isOpen && newRow(seed, <GroupEnd {...{ group, view, go }} />)}
            </tbody>
          );
        })}
        {!rows && (
          <tbody>
            {skeletonRows.map((row) => (
              <tr key={row} aria-hidden>
                <td className={cell} />
                {[resource.id, ...fields].map((field) => (
                  <td key={field.uid} className={cell}>
                    <Skeleton className="w-full" />
                  </td>
                ))}
                <td className={cell} />
              </tr>
            ))}
          </tbody>
        )}
        <tfoot>
          {rows && !groups && newRow(props.seed)}
          {sections?.some((each) => each.group ?? each.rows.length > 0) && (
            <TotalsRow
              {...{ columns, totals }}
              answer={props.figures}
              onChoose={({ uid }, figure) =>
                onLayout({ ...layout, totals: { ...layout.totals, [uid]: figure } })
              }
            />
          )}
        </tfoot>
      </table>
      {sheet.dialog}
      {edit && (
        <CellEditor resource={resource} edit={edit} onDone={(move) => endEdit(edit, move)} />
      )}
    </div>
  );
}
