import { clsx } from 'clsx';
import { Upload } from 'lucide-react';
import { type DragEvent, type ReactNode, useEffect, useState } from 'react';

/** A file dropped beside the zone would otherwise open in the tab, in place of the console. */
export function useNoStrayDrops(): void {
  useEffect(() => {
    const ignore = (event: Event): void => event.preventDefault();
    addEventListener('dragover', ignore);
    addEventListener('drop', ignore);
    return () => {
      removeEventListener('dragover', ignore);
      removeEventListener('drop', ignore);
    };
  }, []);
}

export function DropZone({ onFile }: { onFile(file: File): void }): ReactNode {
  const [isOver, setIsOver] = useState(false);
  useNoStrayDrops();
  const take = (files: FileList | null): void => {
    if (files?.[0]) onFile(files[0]);
  };
  const drop = (event: DragEvent): void => {
    setIsOver(false);
    take(event.dataTransfer.files);
  };
  return (
    <label
      className={clsx(
        'flex cursor-pointer flex-col items-center rounded-xl border border-dashed px-6 py-14 text-center outline-accent-ink *:pointer-events-none has-focus-visible:outline-2',
        isOver ? 'border-accent-ink bg-accent-soft' : 'border-edge bg-canvas hover:bg-hover',
      )}
      onDragEnter={() => setIsOver(true)}
      onDragLeave={() => setIsOver(false)}
      onDrop={drop}
    >
      <span className="mb-4 rounded-xl border bg-surface p-3 text-accent-ink">
        <Upload className="size-5" />
      </span>
      <span className="text-base font-semibold">Drop a JSON file here, or choose one</span>
      <span className="mt-1 text-muted">You see what it holds before anything is imported.</span>
      <input
        type="file"
        accept=".json,application/json"
        className="sr-only"
        onChange={(event) => take(event.target.files)}
      />
    </label>
  );
}
