import { FileX } from 'lucide-react';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { hasCode } from '@/lib/client';
import { recordLabel, shortId } from '../../data/labels';
import { useRecord } from '../../data/records';
import { Button } from '../../ui/button';
import { EmptyState, ErrorState, LoadingState } from '../../ui/states';
import { isolated } from '../../ui/wording';
import { useTranslated } from '../../data/languages';
import { copiedValues } from './edits';
import { RecordEditor, type RecordEditorProps } from './record-editor';

interface StoredRecordProps extends RecordEditorProps {
  id: string;
  /** The record is not edited: a new one starts from it. */
  asCopy: boolean;
}

function StoredRecord({ id, asCopy, ...editor }: StoredRecordProps): ReactNode {
  const { onClose } = editor;
  const resource = useTranslated(editor.resource);
  const { data: record, error, refetch } = useRecord(resource, id);
  if (record && asCopy) {
    const seed = { name: `copy.${id}`, values: copiedValues(resource, record.data) };
    return (
      <RecordEditor
        {...editor}
        seed={seed}
        title={`Copy of ${isolated(recordLabel(resource, record.data))}`}
      />
    );
  }
  if (record) return <RecordEditor {...editor} opened={record} />;
  return (
    <>
      {editor.header({ title: `#${shortId(id)}`, id, onClose })}
      {!error && <LoadingState label="Loading the record…" />}
      {hasCode(error, 'RECORD_NOT_FOUND') ? (
        <EmptyState icon={FileX} title="There is no such record" text="It may have been deleted.">
          <Button onClick={onClose}>Back to the list</Button>
        </EmptyState>
      ) : (
        error && (
          <ErrorState title="The record could not be loaded" error={error} onRetry={refetch} />
        )
      )}
    </>
  );
}

export interface OpenRecordProps extends Omit<RecordEditorProps, 'opened' | 'title'> {
  /** Null for a new record. */
  id: string | null;
  /** The id of the record that a new one is a duplicate of. */
  copy?: string | null;
}

/** Loads the record that an address names, for the panel and for the page. */
export function OpenRecord({ id, copy = null, onCreated, ...shared }: OpenRecordProps): ReactNode {
  const address = JSON.stringify([id, copy]);
  const [created, setCreated] = useState<string>();
  const [opening, setOpening] = useState({ address, id, copy, count: 0 });
  if (address !== opening.address) {
    // A new record's first save changes its address. Its form stays, and the caret with it.
    const next = id === created ? opening : { id, copy, count: opening.count + 1 };
    setOpening({ ...next, address });
    setCreated(undefined);
  }
  const isOpen = useRef(false);
  useEffect(() => {
    isOpen.current = true;
    return () => void (isOpen.current = false);
  }, []);
  const editor = {
    ...shared,
    onCreated(newId: string) {
      // A save that is answered after the user has left must not call them back.
      if (!isOpen.current) return;
      setCreated(newId);
      onCreated?.(newId);
    },
  };
  const source = opening.id ?? opening.copy;
  return source === null ? (
    <RecordEditor key={opening.count} {...editor} />
  ) : (
    <StoredRecord key={opening.count} {...editor} id={source} asCopy={opening.id === null} />
  );
}
