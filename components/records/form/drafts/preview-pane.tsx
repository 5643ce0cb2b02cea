import { useQuery } from '@tanstack/react-query';
import { clsx } from 'clsx';
import { ExternalLink, Eye, RotateCw } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { idOf } from '@/lib/core/schema/model';
import { client } from '../../../data/client';
import { IconButton } from '../../../ui/button';
import { Segments } from '../../../ui/inputs';
import { Loaded } from '../../../ui/loaded';
import { EmptyState } from '../../../ui/states';
import type { Editing } from '../editing';

const widths = [
  { value: 'wide', label: 'Wide' },
  { value: 'phone', label: 'Phone' },
] as const;

/** The user's site showing the draft. Each save loads it again, with a new token. */
export function PreviewPane({ resource, form }: Editing): ReactNode {
  const [width, setWidth] = useState('wide');
  const id = form.base && idOf(form.base.data);
  const link = useQuery({
    queryKey: ['preview', resource.uid, id, form.base?.etag],
    queryFn: ({ signal }) => client.drafts(resource.name).preview(id ?? '', { signal }),
    enabled: id !== undefined,
    placeholderData: (previous) => previous,
    staleTime: Infinity,
    gcTime: 0,
  });
  if (id === undefined) {
    return (
      <EmptyState
        icon={Eye}
        title="Nothing to show yet"
        text="The preview shows the saved draft."
      />
    );
  }
  return (
    <Loaded query={link} what="The preview">
      {({ url }) => (
        <>
          <div className="flex items-center gap-2 border-b px-3 py-2">
            <Segments
              aria-label="Width of the preview"
              value={width}
              choices={widths}
              onChange={setWidth}
            />
            <span className="ml-auto" />
            <IconButton
              icon={RotateCw}
              label="Load the preview again"
              onClick={() => void link.refetch()}
            />
            <a
              href={url ?? undefined}
              target="_blank"
              rel="noreferrer"
              className="link flex items-center gap-1"
            >
              Open in a tab <ExternalLink className="size-3.5" />
            </a>
          </div>
          <div className="flex flex-1 justify-center bg-canvas">
            {/* A new frame, since a new address in the old one would be a step for the Back button. */}
            <iframe
              key={url}
              title="Preview of the draft"
              src={url ?? undefined}
              referrerPolicy="no-referrer"
              sandbox="allow-scripts allow-same-origin allow-forms allow-popups"
              className={clsx('w-full bg-white', width === 'phone' && 'max-w-97.5 border-x')}
            />
          </div>
        </>
      )}
    </Loaded>
  );
}
