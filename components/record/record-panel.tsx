import { FileX } from 'lucide-react';
import { type ReactNode, useRef } from 'react';
import { hasCode } from '@/lib/client';
import type { Resource } from '@/lib/schema/model';
import { shortId } from '../data/labels';
import { useRecord } from '../data/records';
import { UploadPanel } from '../media/upload-panel';
import { Button } from '../ui/button';
import { Modal } from '../ui/dialog';
import { EmptyState, ErrorState, LoadingState } from '../ui/states';
import { PanelHeader } from './panel-header';
import { type EditorHandle, RecordEditor, type RecordEditorProps } from './record-editor';

function StoredRecord({ id, ...editor }: RecordEditorProps & { id: string }): ReactNode {
  const { resource, onClose } = editor;
  const { data: record, error, refetch } = useRecord(resource, id);
  if (record) return <RecordEditor {...editor} opened={record} />;
  return (
    <>
      <PanelHeader resource={resource} title={`#${shortId(id)}`} onClose={onClose} />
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

interface RecordPanelProps {
  resource: Resource;
  /** Null for a new record. */
  id: string | null;
  onClose(): void;
}

export function RecordPanel({ resource, id, onClose }: RecordPanelProps): ReactNode {
  const editor = useRef<EditorHandle>(null);
  return (
    <Modal placement="right" onClose={() => (editor.current?.askToClose ?? onClose)()}>
      {id === null && resource.uid === 'media' ? (
        <UploadPanel resource={resource} onClose={onClose} />
      ) : id === null ? (
        <RecordEditor ref={editor} resource={resource} onClose={onClose} />
      ) : (
        <StoredRecord ref={editor} resource={resource} id={id} onClose={onClose} />
      )}
    </Modal>
  );
}
