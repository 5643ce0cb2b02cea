'use client';

import { useQueryClient } from '@tanstack/react-query';
import { EyeOff, Images, SearchX, Table2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { asMedia } from '@/lib/core/schema/media';
import type { Resource } from '@/lib/core/schema/model';
import { useRights } from '../../data/abilities';
import { useRecordList } from '../../data/records';
import { useSchema } from '../../data/schema';
import { searchFor } from '../../data/search';
import { Pager } from '../list/pager';
import { SearchBox } from '../list/search-box';
import { useView } from '../list/use-view';
import type { View } from '../list/view';
import { RecordPanel } from '../form/record-panel';
import { paths } from '../../data/paths';
import { ScreenHeader } from '../../ui/screen';
import { Button, ButtonLink } from '../../ui/button';
import { Select } from '../../ui/inputs';
import { EmptyState, ErrorState, LoadingState } from '../../ui/states';
import { FileDrop } from '../../fields/media/file-drop';
import { ReopenFile } from '../../fields/media/file-tools';
import { folderFieldOf, Folders, whereWithin } from '../../fields/media/folders';
import { Tiles } from '../../fields/media/tiles';
import { UploadList } from '../../fields/media/upload-list';
import { useUploads } from '../../fields/media/use-uploads';
import { FolderActions } from './folder-actions';

const orders = [
  { value: '', label: 'Newest first' },
  { value: 'created_at', label: 'Oldest first' },
  { value: 'filename', label: 'By name' },
  { value: '-size', label: 'Largest first' },
];

function NoFiles({ onReset }: { onReset: (() => void) | null }): ReactNode {
  return onReset ? (
    <EmptyState icon={SearchX} title="No file matches" text="Search looks in names and alt text.">
      <Button onClick={onReset}>Show all files</Button>
    </EmptyState>
  ) : (
    <EmptyState
      icon={Images}
      title="No files yet"
      text="Drop files above, or add a field of type File to a resource and upload from its records."
    />
  );
}

/** The open folder is kept in the URL as the view's one condition. */
function folderIn({ conditions: [first] }: View): string {
  return first && 'value' in first ? String(first.value ?? '') : '';
}

function Library({ media }: { media: Resource }): ReactNode {
  const mayUpload = useRights(media).may('create');
  const controls = useView();
  const { view, go } = controls;
  const { search, sort, page, pageSize } = view;
  const folder = folderIn(view);
  const searched = searchFor(media, search);
  const terms = [...(searched.where ? [searched.where] : []), ...whereWithin(media, folder)];
  const where = terms.length > 0 ? { $and: terms } : undefined;
  const query = { ...searched, where, sort: [sort || '-created_at'], page, pageSize };
  const list = useRecordList(media, query);
  const files = list.data?.data.map(asMedia);
  const folderField = folderFieldOf(media);
  const uploads = useUploads({ values: folder && folderField ? { [folderField]: folder } : {} });
  const open = (path: string): void =>
    go({ conditions: path ? [{ path: 'folder', operator: 'eq', value: path }] : [], page: 1 });
  const queryClient = useQueryClient();
  const [openings, setOpenings] = useState(0);
  const reopen = (): void =>
    void queryClient
      .invalidateQueries({ predicate: ({ queryKey }) => queryKey.includes(media.uid) })
      .then(() => setOpenings((count) => count + 1));
  const reset = (): void => go({ search: '', page: 1 });

  return (
    <div className="relative flex min-h-0 flex-1 flex-col">
      <ScreenHeader title="Media library">
        <ButtonLink href={paths.records(media.name)} prefetch={false} icon={Table2}>
          <span className="max-sm:sr-only">Show as a table</span>
        </ButtonLink>
      </ScreenHeader>
      <div className="flex items-center gap-2 px-3 py-2 md:px-4">
        <SearchBox search={search} onSearch={(text) => go({ search: text, page: 1 }, 'replace')} />
        <Select
          aria-label="Order"
          className="shrink-0"
          value={sort}
          choices={orders}
          onChange={(order) => go({ sort: order, page: 1 })}
        />
      </div>
      <div className="flex flex-col gap-2 px-3 pb-2 md:px-4">
        <Folders {...{ media, folder }} onOpen={open}>
          <FolderActions {...{ media, folder }} onOpen={open} />
        </Folders>
        {mayUpload && (
          <FileDrop multiple text="Drop files here, or choose them" onFiles={uploads.add} />
        )}
        <UploadList uploads={uploads} />
      </div>
      <div className="relative flex flex-1 flex-col overflow-y-auto px-3 pt-1 pb-4 md:px-4">
        {list.isPending && <LoadingState label="Loading the files…" />}
        {list.error && (
          <ErrorState
            title="The files could not be loaded"
            error={list.error}
            onRetry={list.refetch}
          />
        )}
        {files?.length === 0 && <NoFiles onReset={search || page > 1 ? reset : null} />}
        {files && <Tiles files={files} onPick={({ id }) => go({ record: id })} />}
      </div>
      <Pager {...controls} total={list.data?.meta.total ?? null} />
      {view.record !== null && (
        <ReopenFile value={reopen}>
          <RecordPanel
            key={`${view.record} ${openings}`}
            resource={media}
            id={view.record}
            onClose={() => go({ record: null })}
          />
        </ReopenFile>
      )}
    </div>
  );
}

export function LibraryScreen(): ReactNode {
  const media = useSchema().byUid('media');
  if (media) return <Library media={media} />;
  return (
    <>
      <ScreenHeader title="Media library" />
      <EmptyState
        icon={EyeOff}
        title="Your role may not see files"
        text="An admin can allow it to read media."
      />
    </>
  );
}
