/** What a feature adds to an open record is listed here, and shows in the panel and on the page. */
import type { ReactNode } from 'react';
import type { Editing, Pane } from './editing';
import { RecordFacts } from './record-facts';
import { RecordFields } from './record-fields';
import { RecordHistory } from './record-history';

type Part = (editing: Editing) => ReactNode;

/** In the header, before the choice of panes. */
export const headerActions: Part[] = [];

/** The form's body, from top to bottom. */
export const bodyParts: Part[] = [
  RecordFields,
  ({ resource, form }) => form.base && <RecordFacts resource={resource} row={form.base.data} />,
];

export const panes: Pane[] = [
  {
    name: 'history',
    label: 'History',
    isOffered: ({ form }) => form.base !== undefined,
    Body: ({ resource, form, placement, close }) =>
      form.base && (
        <RecordHistory
          resource={resource}
          record={form.base}
          hasEdits={form.dirty}
          onRestored={placement === 'page' ? () => void form.reload() : close}
        />
      ),
  },
];
