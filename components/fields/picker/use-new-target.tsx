import { createContext, createElement, type ReactNode, use, useRef, useState } from 'react';
import { traitsOf } from '@/lib/core/schema/built-in';
import { displayFieldOf } from '@/lib/core/schema/display';
import { fieldTypeOf } from '@/lib/core/schema/fields';
import { type Key, keysIn, type Resource, type Row } from '@/lib/core/schema/model';
import { useRights } from '../../data/abilities';
import type { PickerProps } from './one-picker';

interface NewRecordPanelProps {
  resource: Resource;
  id: null;
  seed: { name: string; values: Row };
  onSaved(row: Row): void;
  onClose(): void;
}

/** The record form is built from these pickers, so the shell supplies it to them. */
export const NewRecordPanelContext = createContext<(props: NewRecordPanelProps) => ReactNode>(
  () => null,
);

interface NewTarget {
  /** Absent where a record cannot be created. */
  start?(name: string): void;
  /** The form waits for this, or the closing list would take the focus from it. */
  onListClosed(): void;
  panel: ReactNode;
}

/** Opens the target's own form over the one that is being filled in, and picks what it creates. */
export function useNewTarget(
  { target, label, allowsCreate }: PickerProps,
  onStart: () => void,
  onCreated: (key: Key) => void,
): NewTarget {
  const { resource, key } = target;
  const RecordPanel = use(NewRecordPanelContext);
  const [values, setValues] = useState<Row | null>(null);
  const wanted = useRef<Row>(null);
  const mayCreate = useRights(resource).maySave('create');
  const start = (name: string): void => {
    const display = displayFieldOf(resource);
    onStart();
    wanted.current =
      name && fieldTypeOf(display.definition).namesRecord ? { [display.name]: name } : {};
  };
  return {
    start: allowsCreate && mayCreate && !traitsOf(resource).createdByUpload ? start : undefined,
    onListClosed() {
      setValues(wanted.current);
      wanted.current = null;
    },
    panel:
      values &&
      createElement(RecordPanel, {
        resource,
        id: null,
        seed: { name: `target.${label}`, values },
        onSaved: (row) => keysIn(row[key.name]).forEach((created) => onCreated(created)),
        onClose: () => setValues(null),
      }),
  };
}
