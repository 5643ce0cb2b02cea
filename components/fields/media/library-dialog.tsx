import { type ReactNode, useState } from 'react';
import type { FileOptions } from '@/lib/core/schema/definition';
import { asMedia, type Media } from '@/lib/core/schema/media';
import type { Key } from '@/lib/core/schema/model';
import { useRecordList } from '../../data/records';
import { Button } from '../../ui/button';
import { Dialog } from '../../ui/dialog';
import { Input } from '../../ui/inputs';
import { ErrorNotice } from '../../ui/notice';
import { LoadingState } from '../../ui/states';
import { useDebounced } from '../../ui/use-debounced';
import { Folders, whereWithin } from './folders';
import { useMediaResource, whereAllowed } from './queries';
import { Tiles } from './tiles';

const pageSize = 24;

interface LibraryDialogProps {
  label: string;
  limits: FileOptions;
  chosen: Key[];
  onPick(file: Media): void;
  onClose(): void;
}

/** Offers the files in the library that a field takes, newest first. */
export function LibraryDialog(props: LibraryDialogProps): ReactNode {
  const { label, limits, chosen, onPick, onClose } = props;
  const [typed, setTyped] = useState('');
  const [page, setPage] = useState(1);
  const search = useDebounced(typed).trim();
  const media = useMediaResource();
  const [folder, setFolder] = useState('');
  const terms = [
    ...whereAllowed(limits.allowedTypes, limits.maxSize),
    ...whereWithin(media, folder),
  ];
  const where = terms.length > 0 ? { $and: terms } : undefined;
  const query = { where, search, sort: ['-created_at'], page, pageSize };
  const { data, error, isPending } = useRecordList(media, query);

  const actions = (
    <>
      {page > 1 && <Button onClick={() => setPage(page - 1)}>Newer</Button>}
      {page < (data?.meta.totalPages ?? 0) && (
        <Button onClick={() => setPage(page + 1)}>Older</Button>
      )}
      <Button tone="primary" onClick={onClose}>
        Done
      </Button>
    </>
  );
  return (
    <Dialog wide title={`Choose ${label}`} actions={actions} onClose={onClose}>
      <Input
        type="search"
        aria-label="Search files"
        placeholder="Search"
        className="shrink-0"
        value={typed}
        onChange={(event) => {
          setTyped(event.target.value);
          setPage(1);
        }}
      />
      <Folders
        {...{ media, folder }}
        onOpen={(opened) => {
          setFolder(opened);
          setPage(1);
        }}
      />
      <ErrorNotice error={error} />
      {isPending && <LoadingState label="Loading the files…" />}
      {data?.data.length === 0 && (
        <p className="py-8 text-center text-muted">
          {search ? 'No file matches.' : 'The library has no file that this field takes.'}
        </p>
      )}
      <Tiles files={data?.data.map(asMedia) ?? []} chosen={chosen} onPick={onPick} />
    </Dialog>
  );
}
