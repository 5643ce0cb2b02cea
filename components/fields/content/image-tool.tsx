import { ImagePlus, Images } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Media } from '@/lib/core/schema/media';
import type { Resource } from '@/lib/core/schema/model';
import { useRights } from '../../data/abilities';
import { useSchema } from '../../data/schema';
import { Button, IconButton } from '../../ui/button';
import { FieldError, FormRow } from '../../ui/form-row';
import { Input } from '../../ui/inputs';
import { Popover } from '../../ui/popover';
import { addressOf } from '../media/address';
import { FileDrop } from '../media/file-drop';
import { LibraryDialog } from '../media/library-dialog';
import { imageInsertion } from './paste/transfer';
import { addressRule, onEnter } from './tools';
import { imageLimits, type Insertions, type Surface } from './use-insertions';

interface SourcesProps {
  media: Resource;
  onFiles(files: File[]): void;
  onLibrary(): void;
}

function Sources({ media, onFiles, onLibrary }: SourcesProps): ReactNode {
  const rights = useRights(media);
  return (
    <div className="flex gap-1.5 empty:hidden">
      {rights.may('create') && <FileDrop {...imageLimits} text="Upload" onFiles={onFiles} />}
      {rights.may('read') && (
        <Button icon={Images} className="h-auto min-h-12 flex-1" onClick={onLibrary}>
          Library
        </Button>
      )}
    </div>
  );
}

interface ImageToolProps {
  insertions: Insertions;
  surface: Surface;
  /** The image that is selected, which a new one replaces. */
  current?(): { src: string; alt: string };
}

export function ImageTool({ insertions, surface, current }: ImageToolProps): ReactNode {
  const media = useSchema().byUid('media');
  const [shown, setShown] = useState<'form' | 'library' | null>(null);
  const [{ src, alt }, setImage] = useState({ src: '', alt: '' });
  const [refused, setRefused] = useState(false);
  const insert = (image: { src?: string; file?: File; alt: string }): void => {
    insertions.insert(surface, imageInsertion([image]));
    setShown(null);
  };
  const submit = (): void => {
    const before = current?.().src;
    if (before && before === src) {
      surface.describe(src, alt);
      setShown(null);
    } else if (/^(https?:\/)?\//i.test(src.trim())) insert({ src: addressOf(src.trim()), alt });
    else setRefused(true);
  };
  const pick = (file: Media): void => {
    const image = { src: addressOf(file.url ?? ''), alt: alt || (file.alt ?? '') };
    insert(image);
    if (!image.alt) insertions.ask({ src: image.src, file });
  };
  return (
    <>
      <Popover
        label="Image"
        open={shown === 'form'}
        onOpenChange={(open) => {
          if (open) setImage(current?.() ?? { src: '', alt: '' });
          setShown(open ? 'form' : null);
          setRefused(false);
        }}
        trigger={<IconButton icon={ImagePlus} label="Image" />}
        className="w-88 gap-3 p-3"
      >
        <FormRow label="Alt text">
          {(links) => (
            <Input
              {...links}
              dir="auto"
              value={alt}
              onChange={({ target }) => setImage({ src, alt: target.value })}
              onKeyDown={onEnter(submit)}
            />
          )}
        </FormRow>
        {media && (
          <Sources
            media={media}
            onFiles={([file]) => insert({ file, alt })}
            onLibrary={() => setShown('library')}
          />
        )}
        <div className="flex gap-1.5">
          <Input
            aria-label="Address"
            placeholder="https://"
            value={src}
            onChange={({ target }) => setImage({ src: target.value, alt })}
            onKeyDown={onEnter(submit)}
          />
          <Button onClick={submit}>Apply</Button>
        </div>
        <FieldError>{refused ? addressRule : ''}</FieldError>
      </Popover>
      {shown === 'library' && (
        <LibraryDialog
          label="an image"
          limits={imageLimits}
          chosen={[]}
          onPick={pick}
          onClose={() => setShown(null)}
        />
      )}
    </>
  );
}
