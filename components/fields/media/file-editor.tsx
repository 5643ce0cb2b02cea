import { Images } from 'lucide-react';
import { type ReactNode, useRef, useState } from 'react';
import type { FileOptions } from '@/lib/core/schema/definition';
import type { Key } from '@/lib/core/schema/model';
import { shortId } from '../../data/labels';
import { Button } from '../../ui/button';
import { FieldError, type InputLinks } from '../../ui/form-row';
import { ListOrder } from '../../ui/list-order';
import { formatCount } from '../../ui/wording';
import { FileDrop } from './file-drop';
import { LibraryDialog } from './library-dialog';
import { useFiles } from './queries';
import { formatSize } from './sizes';
import { Thumbnail } from './thumbnail';
import { UploadList } from './upload-list';
import { useHeldForm } from './use-held-form';
import { useUploads } from './use-uploads';

const shownAtOnce = 50;

interface FileEditorProps {
  label: string;
  limits: FileOptions;
  links: InputLinks;
  ids: Key[];
  onChange(ids: Key[]): void;
}

function ChosenFiles({ ids, limits, onChange }: FileEditorProps): ReactNode {
  const [limit, setLimit] = useState(shownAtOnce);
  const shown = ids.slice(0, limit);
  const { data: files, isFetching } = useFiles(shown);
  return (
    <>
      <ol className="divide-y rounded-md border empty:hidden">
        {shown.map((id, position) => {
          const file = files?.get(id);
          const name = file?.filename ?? (isFetching ? '…' : `#${shortId(id)}`);
          return (
            <li key={id} className="flex items-center gap-2.5 p-1.5 pr-0.5">
              <Thumbnail file={file} className="size-10 rounded" />
              <div className="flex min-w-0 flex-1 flex-col items-start">
                <a
                  href={file?.url ?? undefined}
                  target="_blank"
                  rel="noreferrer"
                  className="max-w-full truncate hover:underline"
                >
                  {name}
                </a>
                <span className="text-xs text-muted">{file && formatSize(file.size)}</span>
              </div>
              <ListOrder
                name={name}
                items={ids}
                position={position}
                unordered={!limits.multiple}
                onChange={onChange}
              />
            </li>
          );
        })}
      </ol>
      {ids.length > limit && (
        <Button small tone="quiet" onClick={() => setLimit(limit + shownAtOnce)}>
          Show more of the {formatCount(ids.length)}
        </Button>
      )}
    </>
  );
}

export function FileEditor(props: FileEditorProps): ReactNode {
  const { label, limits, links, ids, onChange } = props;
  const { allowedTypes, maxSize, multiple } = limits;
  const [choosing, setChoosing] = useState(false);
  const add = (id: Key): void => onChange(multiple ? [...ids, id] : [id]);
  const uploads = useUploads(limits, ({ id }) => add(id));
  const root = useRef<HTMLDivElement>(null);
  const wasHeld = useHeldForm(root, uploads.isBusy);

  const pick = (id: Key): void => {
    if (multiple && ids.includes(id)) onChange(ids.filter((other) => other !== id));
    else add(id);
    if (!multiple) setChoosing(false);
  };
  const invitation =
    ids.length > 0 ? 'Drop a replacement, or choose one' : 'Drop a file, or choose one';

  return (
    <div ref={root} className="flex flex-col gap-1.5">
      <div className="flex gap-1.5">
        <FileDrop
          {...{ allowedTypes, maxSize, multiple, links }}
          text={multiple ? 'Drop files, or choose them' : invitation}
          onFiles={uploads.add}
        />
        <Button
          icon={Images}
          aria-label={`Library for ${label}`}
          className="h-auto"
          onClick={() => setChoosing(true)}
        >
          <span className="max-sm:sr-only">Library</span>
        </Button>
      </div>
      <ChosenFiles {...props} />
      <UploadList uploads={uploads} />
      {wasHeld && (
        <FieldError>Wait for the upload to finish, or cancel it. Then save again.</FieldError>
      )}
      {choosing && (
        <LibraryDialog
          label={label}
          limits={limits}
          chosen={ids}
          onPick={({ id }) => pick(id)}
          onClose={() => setChoosing(false)}
        />
      )}
    </div>
  );
}
