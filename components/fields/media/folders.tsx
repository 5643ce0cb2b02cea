import { useQuery } from '@tanstack/react-query';
import { ChevronRight, Folder } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Where } from '@/lib/client';
import { libraryField } from '@/lib/core/schema/media';
import type { Resource } from '@/lib/core/schema/model';
import { client } from '../../data/client';
import { keyOf } from '../../data/records';
import { Button } from '../../ui/button';

/** Absent for someone who may not read it. */
export const folderFieldOf = (media: Resource): string | undefined =>
  libraryField(media, 'folder')?.name;

export const pathIn = (folder: string, name: string): string =>
  folder ? `${folder}/${name}` : name;

/** The files in a folder and in the folders within it. */
export function whereWithin(media: Resource, folder: string): Where[] {
  const field = folderFieldOf(media);
  if (!field || !folder) return [];
  return [{ $or: [{ [field]: { $eq: folder } }, { [field]: { $startsWith: `${folder}/` } }] }];
}

/** The paths that files have. A folder exists for as long as a file is in it. */
export function useFolderPaths(media: Resource): string[] {
  const field = folderFieldOf(media);
  const { data = [] } = useQuery({
    queryKey: keyOf(media, 'folders'),
    async queryFn({ signal }) {
      if (!field) return [];
      const query = {
        distinct: [field],
        fields: [field],
        sort: [field],
        pageSize: 200,
        count: false,
      };
      const paths: string[] = [];
      for await (const row of client.records(media.name).iterate(query, { signal })) {
        const path = row[field];
        if (typeof path === 'string') paths.push(path);
      }
      return paths;
    },
  });
  return data;
}

interface FoldersProps {
  media: Resource;
  folder: string;
  onOpen(folder: string): void;
  children?: ReactNode;
}

/** The way to a folder, and the folders within it. */
export function Folders({ media, folder, onOpen, children }: FoldersProps): ReactNode {
  const start = pathIn(folder, '');
  const within = useFolderPaths(media)
    .filter((path) => path.startsWith(start))
    .map((path) => path.slice(start.length).split('/')[0] ?? '');
  const steps = folder ? folder.split('/') : [];
  if (!folderFieldOf(media) || (!folder && within.length === 0 && !children)) return null;
  return (
    <nav aria-label="Folders" className="flex shrink-0 flex-col gap-1.5">
      <div className="flex flex-wrap items-center gap-0.5">
        {['All files', ...steps].map((name, depth) => (
          <span key={depth} className="flex items-center gap-0.5">
            {depth > 0 && <ChevronRight className="size-3.5 text-muted" />}
            <Button
              small
              tone="quiet"
              aria-current={depth === steps.length ? 'location' : undefined}
              className="aria-[current]:text-ink"
              onClick={() => onOpen(steps.slice(0, depth).join('/'))}
            >
              {name}
            </Button>
          </span>
        ))}
        <span className="ml-auto flex gap-1">{children}</span>
      </div>
      <div className="flex max-h-28 flex-wrap gap-1.5 overflow-y-auto empty:hidden">
        {[...new Set(within)].map((name) => (
          <Button key={name} icon={Folder} onClick={() => onOpen(pathIn(folder, name))}>
            {name}
          </Button>
        ))}
      </div>
    </nav>
  );
}
