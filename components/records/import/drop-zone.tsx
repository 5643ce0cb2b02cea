import { clsx } from 'clsx';
import { Plus, Upload } from 'lucide-react';
import { type DragEvent, type ReactNode, useState } from 'react';
import { useNoStrayDrops } from '../../ui/use-no-stray-drops';

const importableFiles = '.csv,.tsv,.tab,.txt,.xlsx,.json,.ndjson,.jsonl,.zip,.gz';

interface DropZoneProps {
  /** A single line, for adding to files that were chosen before. */
  compact?: boolean;
  onFiles(files: File[]): void;
}

export function DropZone({ compact, onFiles }: DropZoneProps): ReactNode {
  const [isOver, setIsOver] = useState(false);
  useNoStrayDrops();
  const take = (files: FileList | null): void => {
    if (files?.length) onFiles([...files]);
  };
  const drop = (event: DragEvent): void => {
    setIsOver(false);
    take(event.dataTransfer.files);
  };
  return (
    <label
      className={clsx(
        'relative flex cursor-pointer items-center border border-dashed outline-accent-ink *:pointer-events-none has-focus-visible:outline-2',
        compact ? 'h-9 gap-1.5 rounded-lg px-3' : 'flex-col rounded-xl px-6 py-14 text-center',
        isOver ? 'border-accent-ink bg-accent-soft' : 'border-edge bg-canvas hover:bg-hover',
      )}
      onDragEnter={() => setIsOver(true)}
      onDragLeave={() => setIsOver(false)}
      onDrop={drop}
    >
      {compact ? (
        <>
          <Plus className="text-muted" />
          Add files
        </>
      ) : (
        <>
          <span className="mb-4 rounded-xl border bg-surface p-3 text-accent-ink">
            <Upload className="size-5" />
          </span>
          <span className="text-base font-semibold">Drop files here, or choose them</span>
          <span className="mt-1 text-muted">
            CSV, TSV, Excel (xlsx), JSON or NDJSON, also in a zip file
          </span>
        </>
      )}
      <input
        type="file"
        multiple
        accept={importableFiles}
        className="sr-only"
        onChange={(event) => {
          take(event.target.files);
          // Else choosing the same file again, once it is corrected, would change nothing.
          event.target.value = '';
        }}
      />
    </label>
  );
}
