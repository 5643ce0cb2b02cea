import { useMutation } from '@tanstack/react-query';
import { Crosshair } from 'lucide-react';
import { createContext, type ReactNode, use, useState } from 'react';
import { asMedia, focalPointOf, libraryField } from '@/lib/core/schema/media';
import type { Resource, Row } from '@/lib/core/schema/model';
import { useRights } from '../../data/abilities';
import { client } from '../../data/client';
import { Button } from '../../ui/button';
import { ConfirmDialog } from '../../ui/dialog';
import { FileDrop } from './file-drop';
import { FocalPoint } from './focal-point';
import { useMediaResource } from './queries';
import { UploadList } from './upload-list';
import { useUploads } from './use-uploads';

/** Opens the record afresh. The tools write past its form, so they show only where this is given. */
export const ReopenFile = createContext<(() => void) | null>(null);

interface ToolProps {
  media: Resource;
  record: Row;
  onChanged(): void;
}

function FocalPointTool({ media, record, onChanged }: ToolProps): ReactNode {
  const { id, url, width, mimeType } = asMedia(record);
  const [isOpen, setIsOpen] = useState(false);
  const [point, setPoint] = useState(() => focalPointOf(media, record));
  const [x, y] = [libraryField(media, 'focalX'), libraryField(media, 'focalY')];
  const saving = useMutation({
    mutationFn: (values: Row) => client.records(media.name).update(id, values),
    onSuccess: onChanged,
  });
  const rights = useRights(media);
  if (!url || !width || mimeType === 'image/tiff' || !x || !y) return null;
  if (!rights.mayWrite(x, 'update') || !rights.mayWrite(y, 'update')) return null;
  return (
    <>
      <Button icon={Crosshair} className="h-auto min-h-12" onClick={() => setIsOpen(true)}>
        Focal point
      </Button>
      {isOpen && (
        <ConfirmDialog
          wide
          title="Focal point"
          confirm="Set"
          tone="primary"
          busy={saving.isPending}
          error={saving.error}
          onConfirm={() => saving.mutate({ [x.name]: point.x, [y.name]: point.y })}
          onClose={() => setIsOpen(false)}
        >
          <p className="text-muted">Click what must stay in view when the image is cropped.</p>
          <FocalPoint src={url} point={point} onChange={setPoint} />
        </ConfirmDialog>
      )}
    </>
  );
}

export function FileTools({ record }: { record: Row }): ReactNode {
  const media = useMediaResource();
  const rights = useRights(media);
  const reopen = use(ReopenFile);
  const uploads = useUploads({ replace: asMedia(record).id }, () => reopen?.());
  if (!reopen || !rights.may('update')) return null;
  return (
    <>
      <div className="flex gap-1.5">
        {rights.may('create') && <FileDrop text="Replace the file" onFiles={uploads.add} />}
        <FocalPointTool {...{ media, record }} onChanged={reopen} />
      </div>
      <UploadList uploads={uploads} />
    </>
  );
}
