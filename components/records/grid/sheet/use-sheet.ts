import { type KeyboardEvent, type ReactNode, useEffect, useEffectEvent } from 'react';
import { own } from '@/lib/core/json/value';
import { traitsOf } from '@/lib/core/schema/built-in';
import { type Field, type Resource, type Row, shownFields } from '@/lib/core/schema/model';
import { useRights } from '../../../data/abilities';
import { type ClipboardCell, copiedCell, kindOf, readClipboard, writeClipboard } from './clipboard';
import { byHeadings, type Paste } from './plan';
import { type Range, tiled } from './range';
import { useDestination } from './use-destination';
import { usePaste } from './use-paste';
import { readStored } from './writes';

/** Rows that belong together: a page, or a group. */
export interface Section {
  rows: Row[];
  /** What a new record among them starts with. */
  seed: Row;
}

export interface Sheet {
  /** Says whether the key was one of its own. */
  onKey(event: KeyboardEvent): boolean;
  /** Adds records, from this column on. */
  append(table: ClipboardCell[][], column: number, seed: Row, ask?: boolean): void;
  busy: boolean;
  dialog: ReactNode;
}

interface SheetOptions {
  resource: Resource;
  fields: Field[];
  sections: Section[];
  seed: Row;
  range: Range | null;
}

/** Copying, cutting, pasting, clearing and filling the selected range. */
export function useSheet({ resource, fields, sections, seed, range }: SheetOptions): Sheet {
  const pasting = usePaste(resource);
  const to = useDestination(resource);
  const rights = useRights(resource);
  const rows = sections.flatMap((section) => section.rows);
  const recordsIn = ({ top, bottom }: Range): Row[] => rows.slice(top, bottom + 1);
  const fieldsIn = ({ left, right }: Range): Field[] => fields.slice(left, right + 1);

  const repeated = (verb: Paste['verb'], within: Range, cells: ClipboardCell[]): Paste => {
    const records = recordsIn(within);
    return { verb, table: records.map(() => cells), fields: fieldsIn(within), records, seed };
  };
  const clear = (within: Range): void =>
    pasting.start(
      repeated(
        'Clear',
        within,
        fieldsIn(within).map(() => ({ text: '' })),
      ),
    );
  /** A range of one row is filled from the row above it. */
  const fillDown = (within: Range): void => {
    const top = within.top === within.bottom ? within.top - 1 : within.top;
    const source = rows[top];
    if (!source) return;
    const cellsOf = (stored: Row): ClipboardCell[] =>
      fieldsIn(within).map((field) => ({
        ...copiedCell(source, field),
        exact: { kind: kindOf(field), value: own(stored, field.name) ?? null },
      }));
    const below = { ...within, top: top + 1 };
    pasting.start(
      readStored(to, source).then((stored) => repeated('Fill', below, cellsOf(stored))),
    );
  };
  const append: Sheet['append'] = (table, column, values, ask) => {
    const paste: Paste = {
      verb: 'Paste',
      table,
      fields: fields.slice(column),
      records: [],
      seed: values,
    };
    pasting.start(byHeadings(paste, shownFields(resource)), ask);
  };
  const pasteOver = (within: Range, table: ClipboardCell[][]): void => {
    const first = rows[within.top];
    const section = sections.find((each) => first && each.rows.includes(first));
    if (!first || !section) return;
    // A paste runs on into the next group only where that is selected too.
    const end = within.top + section.rows.length - section.rows.indexOf(first);
    pasting.start({
      verb: 'Paste',
      table: tiled(table, within),
      fields: fields.slice(within.left),
      records: rows.slice(within.top, Math.max(end, within.bottom + 1)),
      seed: section.seed,
    });
  };

  const onClipboard = useEffectEvent((event: ClipboardEvent) => {
    const { type, clipboardData } = event;
    const focused = document.activeElement;
    const isTyping = focused?.closest('input:not([type=checkbox]), textarea, [contenteditable]');
    if (
      !clipboardData ||
      event.defaultPrevented ||
      isTyping ||
      document.querySelector('[role=dialog]')
    )
      return;
    const within = focused?.closest('td[data-position]') ? range : null;
    if (type === 'paste') {
      const table = readClipboard(clipboardData);
      if (table.length === 0) return;
      const mayAdd = rights.maySave('create') && !traitsOf(resource).createdByUpload;
      if (within) pasteOver(within, table);
      else if (mayAdd) append(table, 0, seed, true);
    } else if (within) {
      const copy = (record: Row): ClipboardCell[] =>
        fieldsIn(within).map((field) => copiedCell(record, field));
      writeClipboard(clipboardData, recordsIn(within).map(copy));
      if (type === 'cut') clear(within);
    } else return;
    event.preventDefault();
  });
  useEffect(() => {
    const listening = new AbortController();
    for (const type of ['copy', 'cut', 'paste'] as const) {
      addEventListener(type, (event) => onClipboard(event), { signal: listening.signal });
    }
    return () => listening.abort();
  }, []);

  return {
    onKey({ key, ctrlKey, metaKey, repeat }) {
      const fills = (ctrlKey || metaKey) && key === 'd';
      if (!range || !(fills || key === 'Delete' || key === 'Backspace')) return false;
      if (!repeat) (fills ? fillDown : clear)(range);
      return true;
    },
    append,
    busy: pasting.busy,
    dialog: pasting.dialog,
  };
}
