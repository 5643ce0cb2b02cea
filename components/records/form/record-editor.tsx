import { clsx } from 'clsx';
import { type ReactNode, type Ref, useImperativeHandle, useState } from 'react';
import type { TaggedRecord } from '@/lib/client';
import { idOf, type Resource, type Row } from '@/lib/core/schema/model';
import { useRights } from '../../data/abilities';
import { recordLabel, resourceLabel } from '../../data/labels';
import { useRecordsReload } from '../../data/records';
import { useWriteToast } from '../../data/undo';
import { Button } from '../../ui/button';
import { ConfirmDiscard } from '../../ui/dialog';
import { Segments } from '../../ui/inputs';
import { isolated } from '../../ui/wording';
import { useTranslated } from '../../data/languages';
import { PublishActions } from './drafts/publish-actions';
import { useAutosave } from './drafts/use-autosave';
import { useDraftState } from './drafts/use-draft-state';
import type { Editing } from './editing';
import { bodyParts, headerActions, notices, panes } from './parts';
import { RecordActions } from './record-actions';
import { useFormElement } from './use-form-element';
import { type Seed, type Sequel, useRecordForm } from './use-record-form';
import { useRecordTitle } from './use-record-title';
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
  const resource = useTranslated(props.resource);
  const { ref, placement, title = 'New record', onSaved, onCreated, onClose } = props;
  const rights = useRights(resource);
  // A picker needs a record that can be linked to, so its form writes a live one if it may.
  const writesLive = onSaved !== undefined && rights.may('create');
  const form = useRecordForm(resource, props.opened, props.seed, rights.drafts && !writesLive);
  const { base, savesDraft } = form;
  const recordTitle = useRecordTitle(resource, base?.data);
  const isPage = placement === 'page';
  const maySave = rights.maySave(base ? 'update' : 'create');
  const [discarding, setDiscarding] = useState(false);
  const [chosenPane, setPane] = useState('');
  const { element, showProblem } = useFormElement(() => setPane(''));
  const { data: draft } = useDraftState(resource, form);
  // A picker's record is saved once, and then picked.
  const isDrafting = savesDraft && !onSaved;
  const autosaves = useAutosave(form, draft, isDrafting, onCreated);
  const written = useWriteToast();
  const reloadRecords = useRecordsReload();

  const save = async (stays: boolean, sequel?: Sequel): Promise<Row | null> => {
    const isNeeded = sequel !== undefined || !base || form.dirty;
    const saved = isNeeded ? await form.save({ sequel }) : base.data;
    const id = form.idNow();
    if (!base && id !== undefined && (stays || !saved)) onCreated?.(id);
    if (!saved) {
      if (sequel) reloadRecords();
      showProblem();
      return null;
    }
    const { singleton } = resource.definition;
    const what = isolated(singleton ? resourceLabel(resource) : recordLabel(resource, saved));
    const verb = savesDraft ? 'Saved a draft of' : base || singleton ? 'Saved' : 'Created';
    if (isNeeded) written(`${sequel?.done ?? verb} ${what}`);
    if (isNeeded) onSaved?.(saved);
    if (!stays) onClose();
    return saved;
  };
  const submit = (stays: boolean): void => {
    if (maySave && !form.saving) void save(stays);
  };
  useSaveKeys(element, (key) => submit(isPage || (key === 's' && !onSaved)));

  const askToClose = (): void => {
    if (!form.dirty) onClose();
    else if (!autosaves || isPage) setDiscarding(true);
    else void save(false).then((saved) => setDiscarding(!saved));
  };
  useImperativeHandle(ref, () => ({ askToClose }));
  const discardAndClose = (): void => {
    form.discard();
    onClose();
  };
  const discardAndStay = (): void => {
    form.discard();
    setDiscarding(false);
  };

  const editing: Editing = {
    ...{ resource, form, placement, draft },
    hasPreview: isDrafting && rights.hasPreview,
    close: onClose,
    save: (sequel) => save(true, sequel),
    showPane: setPane,
  };
  const offered = panes.filter((each) => each.isOffered(editing));
  const pane = offered.find(({ name }) => name === chosenPane);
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
        title: recordTitle ?? title,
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
            if (event.target === event.currentTarget) submit(isPage);
          }}
        >
          <div className="flex flex-col gap-2 border-b px-5 py-3 empty:hidden">
            {notices.map((Part, position) => (
              <Part key={position} {...editing} />
            ))}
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
          <div className="@container flex flex-wrap gap-2 border-t px-5 py-3">
            {base && (
              <RecordActions
                resource={resource}
                record={base}
                onDuplicate={props.onDuplicate}
                onDeleted={discardAndClose}
              />
            )}
            <div className="ml-auto flex flex-wrap justify-end gap-2">
              <p className="self-center text-xs text-muted empty:hidden @max-md:hidden">
                {isDrafting && form.editCount > 0 && (form.dirty ? 'Not saved yet' : 'Saved')}
              </p>
              {(!isDrafting || (isPage && form.dirty && !autosaves)) && (
                <Button disabled={isPage && !form.dirty} onClick={askToClose}>
                  {isPage ? 'Discard changes' : maySave ? 'Cancel' : 'Done'}
                </Button>
              )}
              {maySave && (
                <Button
                  type="submit"
                  tone={isDrafting ? 'plain' : 'primary'}
                  busy={form.saving}
                  title="Ctrl+Enter"
                >
                  {savesDraft
                    ? 'Save draft'
                    : base || resource.definition.singleton
                      ? 'Save'
                      : 'Create'}
                </Button>
              )}
              {isDrafting && maySave && <PublishActions {...editing} />}
            </div>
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
