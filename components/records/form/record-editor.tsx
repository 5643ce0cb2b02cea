import { clsx } from 'clsx';
import { type ReactNode, type Ref, useEffect, useImperativeHandle, useRef, useState } from 'react';
import type { TaggedRecord } from '@/lib/client';
import { idOf, type Resource, type Row } from '@/lib/core/schema/model';
import { useRights } from '../../data/abilities';
import { recordLabel, resourceLabel } from '../../data/labels';
import { useWriteToast } from '../../data/undo';
import { Button } from '../../ui/button';
import { ConfirmDiscard } from '../../ui/dialog';
import { focusFirstInput, showFirstProblem } from '../../ui/form-row';
import { Segments } from '../../ui/inputs';
import type { Editing } from './editing';
import { FormNotices } from './form-notices';
import { bodyParts, headerActions, panes } from './parts';
import { RecordActions } from './record-actions';
import { type Seed, useRecordForm } from './use-record-form';
import { useSaveKeys } from './use-save-keys';

export interface EditorHandle {
  /** Closes at once, or first asks about unsaved changes. */
  askToClose(): void;
}

export interface HeaderContent {
  title: string;
  /** The record's id, once it has one. */
  id?: string;
  actions?: ReactNode;
  onClose(): void;
}

export interface RecordEditorProps {
  ref?: Ref<EditorHandle>;
  resource: Resource;
  opened?: TaggedRecord;
  seed?: Seed;
  /** For a new record. */
  title?: string;
  placement: Editing['placement'];
  header(content: HeaderContent): ReactNode;
  /** For a picker, which waits for this record. Every save then closes the form. */
  onSaved?(record: Row): void;
  /** A new record has been saved, and the form has stayed open. */
  onCreated?(id: string): void;
  onDuplicate?(id: string): void;
  /** Leaves the record. A page does so only once the record is gone. */
  onClose(): void;
}

export function RecordEditor(props: RecordEditorProps): ReactNode {
  const { ref, resource, placement, title = 'New record', onSaved, onCreated, onClose } = props;
  const form = useRecordForm(resource, props.opened, props.seed);
  const editing: Editing = { resource, form, placement, close: onClose };
  const { base } = form;
  const isPage = placement === 'page';
  const maySave = useRights(resource).may(base ? 'update' : 'create');
  const element = useRef<HTMLFormElement>(null);
  const [discarding, setDiscarding] = useState(false);
  const [chosenPane, setPane] = useState('');
  const offered = panes.filter((each) => each.isOffered(editing));
  const pane = offered.find(({ name }) => name === chosenPane);
  const written = useWriteToast();

  const askToClose = (): void => (form.dirty ? setDiscarding(true) : onClose());
  useImperativeHandle(ref, () => ({ askToClose }));
  useEffect(() => focusFirstInput(element.current), []);

  const discardAndClose = (): void => {
    form.discard();
    onClose();
  };
  const discardAndStay = (): void => {
    form.discard();
    setDiscarding(false);
  };
  const save = async (stays: boolean): Promise<void> => {
    if (form.saving || !maySave) return;
    if (base && !form.dirty) return stays ? undefined : onClose();
    const saved = await form.save();
    if (!saved) {
      if (!element.current?.checkVisibility()) setPane('');
      return showFirstProblem(element.current);
    }
    const { singleton } = resource.definition;
    const what = singleton ? resourceLabel(resource) : recordLabel(resource, saved);
    written(`${base || singleton ? 'Saved' : 'Created'} ${what}`);
    onSaved?.(saved);
    if (!stays) onClose();
    else if (!base) onCreated?.(String(idOf(saved)));
  };
  useSaveKeys(element, (key) => void save(isPage || (key === 's' && !onSaved)));

  const choices = [
    { value: '', label: 'Fields' },
    ...offered.map(({ name, label }) => ({ value: name, label })),
  ];
  const actions = (
    <>
      {headerActions.map((Action, position) => (
        <Action key={position} {...editing} />
      ))}
      {offered.length > 0 && (
        <Segments
          aria-label="Part of the record"
          value={pane?.name ?? ''}
          choices={choices}
          onChange={setPane}
        />
      )}
    </>
  );

  return (
    <>
      {props.header({
        title: base ? recordLabel(resource, base.data) : title,
        id: base && String(idOf(base.data)),
        actions,
        onClose: askToClose,
      })}
      <div className="flex min-h-0 flex-1">
        <form
          ref={element}
          noValidate
          className={clsx(
            'flex min-w-0 flex-1 flex-col',
            pane && (isPage ? 'max-lg:hidden' : 'hidden'),
          )}
          onSubmit={(event) => {
            event.preventDefault();
            // A picker can open this form within another, and React's events pass through portals.
            event.stopPropagation();
            void save(isPage);
          }}
        >
          <div className="flex flex-col gap-2 border-b px-5 py-3 empty:hidden">
            <FormNotices form={form} />
          </div>
          <div
            tabIndex={maySave ? undefined : 0}
            className="relative flex-1 overflow-y-auto p-5 -outline-offset-2"
          >
            <div className="@container mx-auto flex max-w-4xl flex-col gap-4">
              {bodyParts.map((Part, position) => (
                <Part key={position} {...editing} />
              ))}
            </div>
          </div>
          <div className="flex flex-wrap gap-2 border-t px-5 py-3">
            {base && (
              <RecordActions
                resource={resource}
                record={base}
                onDuplicate={props.onDuplicate}
                onDeleted={discardAndClose}
              />
            )}
            <Button className="ml-auto" disabled={isPage && !form.dirty} onClick={askToClose}>
              {isPage ? 'Discard changes' : maySave ? 'Cancel' : 'Done'}
            </Button>
            {maySave && (
              <Button type="submit" tone="primary" busy={form.saving} title="Ctrl+Enter">
                {base || resource.definition.singleton ? 'Save' : 'Create'}
              </Button>
            )}
          </div>
        </form>
        {pane && (
          <section
            aria-label={pane.label}
            className={clsx('flex min-w-0 flex-1 flex-col', isPage && 'lg:border-l')}
          >
            <pane.Body {...editing} />
          </section>
        )}
      </div>
      {discarding && (
        <ConfirmDiscard
          onConfirm={isPage ? discardAndStay : discardAndClose}
          onClose={() => setDiscarding(false)}
        />
      )}
    </>
  );
}
