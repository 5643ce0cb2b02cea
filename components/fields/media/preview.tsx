import { Download, ExternalLink } from 'lucide-react';
import type { ReactNode } from 'react';
import { asMedia } from '@/lib/core/schema/media';
import type { Row } from '@/lib/core/schema/model';
import { FileTools } from './file-tools';
import { formatSize } from './sizes';
import { Thumbnail } from './thumbnail';
import { FilesInUse } from './uses';

const linkLook = 'flex items-center gap-1.5 font-medium text-accent-ink hover:underline';

/** The file of a media record, above its form. */
export function MediaPreview({ record }: { record: Row }): ReactNode {
  const file = asMedia(record);
  const { url, mimeType = '', size, width, height } = file;
  if (!url) return null;
  const facts = [mimeType, size && formatSize(size), width && `${width} × ${height}`];
  return (
    <section aria-label="File" className="flex flex-col gap-2">
      {mimeType.startsWith('video/') ? (
        <video controls preload="metadata" src={url} className="h-64 w-full rounded-lg bg-fill" />
      ) : mimeType.startsWith('audio/') ? (
        <audio controls preload="metadata" src={url} className="w-full" />
      ) : (
        <Thumbnail
          whole
          file={file}
          className={`rounded-lg ${mimeType.startsWith('image/') ? 'h-64' : 'h-24'}`}
        />
      )}
      <div className="flex flex-wrap items-center gap-x-4 gap-y-1">
        <p className="mr-auto wrap-anywhere text-muted max-sm:w-full">
          {facts.filter(Boolean).join(' · ')}
        </p>
        <a href={url} target="_blank" rel="noreferrer" className={linkLook}>
          <ExternalLink />
          Open
        </a>
        <a href={`${url}${url.includes('?') ? '&' : '?'}download=true`} className={linkLook}>
          <Download />
          Download
        </a>
      </div>
      <FileTools record={record} />
      <FilesInUse ids={[file.id]} />
    </section>
  );
}
