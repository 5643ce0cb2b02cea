import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useRef, useState } from 'react';
import { client } from '../../data/client';
import { FieldError } from '../../ui/form-row';
import { Input } from '../../ui/inputs';
import { useNoStrayDrops } from '../../ui/use-no-stray-drops';
import { counted } from '../../ui/wording';
import { Thumbnail } from '../media/thumbnail';
import { UploadList } from '../media/upload-list';
import { useHeldForm } from '../media/use-held-form';
import type { Insertions, Surface, Undescribed } from './use-insertions';

/** What is typed goes into the text at once, and into the library when the input is left. */
function AltInput({ src, file, surface }: Undescribed & { surface: Surface }): ReactNode {
  const [alt, setAlt] = useState('');
  const saving = useMutation({
    mutationFn: () => client.records('media').update(file.id, { alt }),
  });
  return (
    <>
      <div className="flex items-center gap-1.5">
        <Thumbnail file={file} className="size-8 rounded" />
        <Input
          dir="auto"
          aria-label={`Alt text of ${file.filename}`}
          placeholder="Describe this image for people who cannot see it"
          value={alt}
          onChange={({ target }) => {
            setAlt(target.value);
            surface.describe(src, target.value);
          }}
          onKeyDown={(event) => {
            if (event.key === 'Enter' && alt) saving.mutate();
          }}
          onBlur={() => alt && saving.mutate()}
        />
      </div>
      {saving.error && (
        <p className="text-xs text-muted">
          The text has this description, but the library did not take it.
        </p>
      )}
    </>
  );
}

/** Below an editor: its uploads, what was left out, and the images that need a description. */
export function InsertionStatus(props: { insertions: Insertions; surface: Surface }): ReactNode {
  const { uploads, leftOut, undescribed } = props.insertions;
  const root = useRef<HTMLDivElement>(null);
  // A dropped file that is no image would otherwise open in place of the form.
  useNoStrayDrops();
  const wasHeld = useHeldForm(root, uploads.isBusy);
  return (
    <div ref={root} className="flex flex-col gap-1.5 empty:hidden">
      <UploadList uploads={uploads} />
      {wasHeld && (
        <FieldError>Wait for the upload to finish, or cancel it. Then save again.</FieldError>
      )}
      {leftOut > 0 && (
        <p role="status" className="text-xs text-warning-ink">
          The clipboard did not hold {counted(leftOut, 'image')} of the pasted text. Paste or drop
          each one by itself.
        </p>
      )}
      {undescribed.map((image) => (
        <AltInput key={image.src} {...image} surface={props.surface} />
      ))}
    </div>
  );
}
