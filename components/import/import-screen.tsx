'use client';

import { useMutation } from '@tanstack/react-query';
import { FileBraces } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ImportReport } from '@/lib/client';
import { client } from '../data/client';
import { useSchemaReload } from '../data/schema';
import { ScreenBody, ScreenHeader } from '../shell/screen';
import { Button } from '../ui/button';
import { Notice, Warnings } from '../ui/notice';
import { LoadingState } from '../ui/states';
import { counted } from '../ui/wording';
import { DropZone } from './drop-zone';
import { ReportTable } from './report-table';

const example = `{
  "authors": [{ "id": 1, "name": "Ada" }],
  "books": [{ "id": 1, "title": "Notes", "author_id": 1 }]
}`;

function sizeOf({ size }: File): string {
  return size < 1e6 ? `${Math.ceil(size / 1e3)} kB` : `${(size / 1e6).toFixed(1)} MB`;
}

function recordsIn({ resources }: ImportReport): string {
  const total = resources.reduce((sum, { imported }) => sum + imported, 0);
  return counted(total, 'record');
}

function FileShape(): ReactNode {
  return (
    <section>
      <h2 className="font-semibold">What the file can look like</h2>
      <p className="mt-1 text-muted">
        Each array becomes a resource. Types and keys are inferred, and a column such as author_id
        becomes a relation. A file that is one array becomes one resource, named after the file.
      </p>
      <pre className="mt-3 rounded-lg border bg-canvas p-3 font-mono text-xs/5 whitespace-pre-wrap">
        {example}
      </pre>
    </section>
  );
}

export function ImportScreen(): ReactNode {
  const reloadSchema = useSchemaReload();
  const preview = useMutation({
    mutationFn: (file: File) => client.import(file, { filename: file.name, dryRun: true }),
  });
  const run = useMutation({
    mutationFn: (file: File) => client.import(file, { filename: file.name }),
    onSuccess: reloadSchema,
  });
  const file = preview.variables;
  const report = run.data ?? preview.data;
  const error = run.error ?? preview.error;
  const startOver = (): void => {
    preview.reset();
    run.reset();
  };

  return (
    <>
      <ScreenHeader title="Import" />
      <ScreenBody>
        {!file && (
          <>
            <DropZone onFile={preview.mutate} />
            <FileShape />
          </>
        )}
        {file && (
          <div className="flex flex-col gap-4">
            <div className="flex flex-wrap items-center gap-x-3 gap-y-2">
              <span className="rounded-lg border bg-canvas p-2 text-muted">
                <FileBraces className="size-5" />
              </span>
              <div className="min-w-40 flex-1">
                <h2 className="font-semibold wrap-anywhere">{file.name}</h2>
                <p className="text-xs text-muted">{sizeOf(file)}</p>
              </div>
              <div className="flex gap-2">
                <Button disabled={run.isPending} onClick={startOver}>
                  Choose another file
                </Button>
                {preview.isError && <Button onClick={() => preview.mutate(file)}>Try again</Button>}
                {preview.data && !run.data && (
                  <Button tone="primary" busy={run.isPending} onClick={() => run.mutate(file)}>
                    Import {recordsIn(preview.data)}
                  </Button>
                )}
              </div>
            </div>
            {preview.isPending && <LoadingState label="Reading the file…" />}
            {error && (
              <Notice tone="danger" title="The file was not imported">
                {error.message}
              </Notice>
            )}
            {run.data && (
              <Notice tone="success">
                Imported {recordsIn(run.data)} into {counted(run.data.resources.length, 'resource')}
                .
              </Notice>
            )}
            {report && <Warnings warnings={report.warnings} />}
            {report && <ReportTable report={report} done={run.isSuccess} />}
          </div>
        )}
      </ScreenBody>
    </>
  );
}
