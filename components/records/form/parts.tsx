/** What a feature adds to an open record is listed here, and shows in the panel and on the page. */
import type { ReactNode } from 'react';
import { hasDraft } from '../../data/drafts';
import { StatusBadge, statusOf } from '../releases/status';
import { ChildLists } from './children/child-lists';
import { ChangesPane } from './drafts/changes-pane';
import { DraftNotices } from './drafts/draft-notices';
import { PreviewPane } from './drafts/preview-pane';
import { FormNotices } from './form-notices';
import type { Editing, Pane } from './editing';
import { RecordFacts } from './record-facts';
import { RecordFields } from './record-fields';
import { RecordHistory } from './record-history';

type Part = (editing: Editing) => ReactNode;

const Status: Part = ({ form }) => <StatusBadge row={form.base?.data} />;

const Facts: Part = ({ resource, form }) =>
  form.base && <RecordFacts resource={resource} row={form.base.data} />;

/** In the header, before the choice of panes. */
export const headerActions: Part[] = [Status];

/** Above the form, where they stay in sight. */
export const notices: Part[] = [FormNotices, DraftNotices];

/** The form's body, from top to bottom. */
export const bodyParts: Part[] = [RecordFields, ChildLists, Facts];

export const panes: Pane[] = [
  {
    name: 'preview',
    label: 'Preview',
    isOffered: ({ hasPreview }) => hasPreview,
    Body: PreviewPane,
  },
  {
    name: 'changes',
    label: 'Changes',
    isOffered: ({ form }) => statusOf(form.base?.data) === 'changed',
    Body: ChangesPane,
  },
  {
    name: 'history',
    label: 'History',
    isOffered: ({ form }) => form.base !== undefined && statusOf(form.base.data) !== 'draft',
    Body: ({ resource, form, placement, close }) =>
      form.base && (
        <RecordHistory
          resource={resource}
          record={form.base}
          hasEdits={form.dirty || hasDraft(form.base.data)}
          onRestored={placement === 'page' ? () => void form.reload() : close}
        />
      ),
  },
];
