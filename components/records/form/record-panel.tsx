import { Maximize2 } from 'lucide-react';
import { type ReactNode, useRef } from 'react';
import { traitsOf } from '@/lib/core/schema/built-in';
import { paths } from '../../data/paths';
import { ButtonLink } from '../../ui/button';
import { Modal } from '../../ui/dialog';
import { OpenRecord, type OpenRecordProps } from './open-record';
import { PanelHeader } from './panel-header';
import type { EditorHandle, HeaderContent } from './record-editor';
import { UploadPanel } from './upload-panel';

export function RecordPanel(
  props: Omit<OpenRecordProps, 'ref' | 'placement' | 'header'>,
): ReactNode {
  const { resource, copy, onSaved } = props;
  const editor = useRef<EditorHandle>(null);
  const header = ({ title, id, actions, onClose }: HeaderContent): ReactNode => (
    <PanelHeader resource={resource} title={title} onClose={onClose}>
      {actions}
      {!onSaved && (
        <ButtonLink
          href={paths.recordPage(resource.name, id, copy)}
          prefetch={false}
          tone="quiet"
          small
          icon={Maximize2}
          aria-label="Open as a page"
          title="Open as a page"
          className="max-sm:hidden"
        />
      )}
    </PanelHeader>
  );
  return (
    <Modal placement="right" onClose={() => (editor.current?.askToClose ?? props.onClose)()}>
      {props.id === null && traitsOf(resource).createdByUpload ? (
        <UploadPanel resource={resource} onClose={props.onClose} />
      ) : (
        <OpenRecord {...props} ref={editor} placement="panel" header={header} />
      )}
    </Modal>
  );
}
