import { clsx } from 'clsx';
import {
  type KeyboardEvent,
  type ReactNode,
  type Ref,
  type SyntheticEvent,
  useEffect,
  useImperativeHandle,
  useRef,
  useState,
} from 'react';
import type { TaggedRecord } from '@/lib/client';
import type { Resource, Row } from '@/lib/core/schema/model';
import { useRights } from '../../data/abilities';
import { recordLabel, resourceLabel } from '../../data/labels';
import { useWriteToast } from '../../data/undo';
import { RecordHistory } from './record-history';
import { Button } from '../../ui/button';
import { ConfirmDiscard } from '../../ui/dialog';
import { focusFirstInput, showFirstProblem } from '../../ui/form-row';
import { Segments } from '../../ui/inputs';
import { FormNotices } from './form-notices';
import { PanelHeader } from './panel-header';
import { RecordActions } from './record-actions';
import { RecordFacts } from './record-facts';
import { RecordFields } from './record-fields';
import { type Seed, useRecordForm } from './use-record-form';

const tabs = [
  { value: 'fields', label: 'Fields' },
  { value: 'history', label: 'History' },
] as const;

export interface EditorHandle {
  /** Closes at once, or first asks about unsaved changes. */
  askToClose(): void;
}

export interface RecordEditorProps {
  ref: Ref<EditorHandle>;
  resource: Resource;
  opened?: TaggedRecord;
  seed?: Seed;
  /** For a new record. */
  title?: string;
  /** Makes it a page, which stays after a save. `onClose` then only asks for the record anew. */
  pageHeader?(tabs: ReactNode): ReactNode;
  onSaved?(record: Row): void;
  onDuplicate?(id: string): void;
  onClose(): void;
}

export function RecordEditor({
  ref,
  resource,
  opened,
  seed,
  title = 'New record',
  pageHeader,
  onSaved,
  onDuplicate,
  onClose,
}: RecordEditorProps): ReactNode {
  const form = useRecordForm(resource, opened, seed);
  const { base } = form;
  const maySave = useRights(resource).may(base ? 'update' : 'create');
  const element = useRef<HTMLFormElement>(null);
  const [discarding, setDiscarding] = useState(false);
  const [tab, setTab] = useState('fields');
  const written = useWriteToast();

  const askToClose = (): void => (form.dirty ? setDiscarding(true) : onClose());
  useImperativeHandle(ref, () => ({ askToClose }));
  useEffect(() => focusFirstInput(element.current), []);

  const discardAndClose = (): void => {
    form.discard();
    onClose();
  };
  const save = async (event: SyntheticEvent): Promise<void> => {
    event.preventDefault();
    // A picker can open this form within another, and React's events pass through portals.
    event.stopPropagation();
    if (form.saving) return;
    if (base && !form.dirty) return onClose();
    const saved = await form.save();
    if (!saved) return showFirstProblem(element.current);
    const what = resource.definition.singleton
      ? resourceLabel(resource)
      : recordLabel(resource, saved);
    written(`${base || pageHeader ? 'Saved' : 'Created'} ${what}`);
    onSaved?.(saved);
    onClose();
  };
  const saveOnShortcut = (event: KeyboardEvent): void => {
    if (!(event.ctrlKey || event.metaKey) || !['s', 'Enter'].includes(event.key)) return;
    event.preventDefault();
    event.stopPropagation();
    element.current?.requestSubmit();
  };
  const parts = base && (
    <Segments aria-label="Part of the record" value={tab} choices={tabs} onChange={setTab} />
  );

  return (
    <>
      {pageHeader?.(parts) ?? (
        <PanelHeader
          resource={resource}
          title={base ? recordLabel(resource, base.data) : title}
          onClose={askToClose}
        >
          {parts}
        </PanelHeader>
      )}
      {base && tab === 'history' && (
        <RecordHistory
          resource={resource}
          record={base}
          hasEdits={form.dirty}
          onRestored={onClose}
        />
      )}
      <form
        ref={element}
        noValidate
        hidden={tab !== 'fields'}
        className="flex min-h-0 flex-1 flex-col"
        onKeyDown={saveOnShortcut}
        onSubmit={(event) => void save(event)}
      >
        <div className="border-b px-5 py-3 empty:hidden">
          <FormNotices form={form} />
        </div>
        <div
          tabIndex={maySave ? undefined : 0}
          className={clsx(
            'relative flex flex-1 flex-col gap-4 overflow-y-auto p-5 -outline-offset-2',
            pageHeader && '*:max-w-3xl',
          )}
        >
          <RecordFields resource={resource} form={form} />
          {base && <RecordFacts resource={resource} row={base.data} />}
        </div>
        <div className="flex gap-2 border-t px-5 py-3">
          {base && (
            <RecordActions
              resource={resource}
              record={base}
              onDuplicate={onDuplicate}
              onDeleted={discardAndClose}
            />
          )}
          <Button className="ml-auto" disabled={pageHeader && !form.dirty} onClick={askToClose}>
            {pageHeader ? 'Discard changes' : maySave ? 'Cancel' : 'Done'}
          </Button>
          {maySave && (
            <Button type="submit" tone="primary" busy={form.saving} title="Ctrl+Enter">
              {base || pageHeader ? 'Save' : 'Create'}
            </Button>
          )}
        </div>
      </form>
      {discarding && (
        <ConfirmDiscard onConfirm={discardAndClose} onClose={() => setDiscarding(false)} />
      )}
    </>
  );
}
