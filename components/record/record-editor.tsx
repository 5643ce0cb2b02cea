import { Trash2 } from 'lucide-react';
import {
  type KeyboardEvent,
  type ReactNode,
  type Ref,
  useEffect,
  useImperativeHandle,
  useRef,
  useState,
} from 'react';
import type { TaggedRecord } from '@/lib/client';
import { idOf, type Resource } from '@/lib/schema/model';
import { client } from '../data/client';
import { recordLabel } from '../data/labels';
import { useRecordsReload } from '../data/records';
import { Button } from '../ui/button';
import { ConfirmDiscard } from '../ui/dialog';
import { focusFirstInput, showFirstProblem } from '../ui/form-row';
import { useToast } from '../ui/toast';
import { DeleteDialog } from './delete-dialog';
import { FormNotices } from './form-notices';
import { PanelHeader } from './panel-header';
import { RecordFacts } from './record-facts';
import { RecordFields } from './record-fields';
import { useRecordForm } from './use-record-form';

export interface EditorHandle {
  /** Closes at once, or first asks about unsaved changes. */
  askToClose(): void;
}

export interface RecordEditorProps {
  ref: Ref<EditorHandle>;
  resource: Resource;
  opened?: TaggedRecord;
  onClose(): void;
}

export function RecordEditor({ ref, resource, opened, onClose }: RecordEditorProps): ReactNode {
  const form = useRecordForm(resource, opened);
  const { base } = form;
  const element = useRef<HTMLFormElement>(null);
  const [asking, setAsking] = useState<'discard' | 'delete' | null>(null);
  const toast = useToast();
  const reloadRecords = useRecordsReload();

  const askToClose = (): void => (form.dirty ? setAsking('discard') : onClose());
  useImperativeHandle(ref, () => ({ askToClose }));
  useEffect(() => focusFirstInput(element.current), []);

  const discardAndClose = (): void => {
    form.discard();
    onClose();
  };
  const save = async (): Promise<void> => {
    if (form.saving) return;
    if (base && !form.dirty) return onClose();
    const saved = await form.save();
    if (!saved) return showFirstProblem(element.current);
    toast(`${base ? 'Saved' : 'Created'} ${recordLabel(resource, saved)}`);
    reloadRecords();
    onClose();
  };
  const saveOnShortcut = (event: KeyboardEvent): void => {
    if (!(event.ctrlKey || event.metaKey) || !['s', 'Enter'].includes(event.key)) return;
    event.preventDefault();
    element.current?.requestSubmit();
  };

  const title = base ? recordLabel(resource, base.data) : 'New record';
  return (
    <>
      <PanelHeader resource={resource} title={title} onClose={askToClose} />
      <form
        ref={element}
        noValidate
        className="flex min-h-0 flex-1 flex-col"
        onKeyDown={saveOnShortcut}
        onSubmit={(event) => {
          event.preventDefault();
          void save();
        }}
      >
        <div className="border-b px-5 py-3 empty:hidden">
          <FormNotices form={form} />
        </div>
        <div className="relative flex flex-1 flex-col gap-4 overflow-y-auto p-5">
          <RecordFields resource={resource} form={form} />
          {base && <RecordFacts resource={resource} row={base.data} />}
        </div>
        <div className="flex gap-2 border-t px-5 py-3">
          {base && (
            <Button tone="quietDanger" icon={Trash2} onClick={() => setAsking('delete')}>
              Delete
            </Button>
          )}
          <Button className="ml-auto" onClick={askToClose}>
            Cancel
          </Button>
          <Button type="submit" tone="primary" busy={form.saving} title="Ctrl+Enter">
            {base ? 'Save' : 'Create'}
          </Button>
        </div>
      </form>

      {asking === 'discard' && (
        <ConfirmDiscard onConfirm={discardAndClose} onClose={() => setAsking(null)} />
      )}
      {asking === 'delete' && base && (
        <DeleteDialog
          resource={resource}
          what={title}
          remove={() =>
            client.records(resource.name).delete(idOf(base.data), { ifMatch: base.etag })
          }
          onDeleted={discardAndClose}
          onClose={() => setAsking(null)}
        />
      )}
    </>
  );
}
