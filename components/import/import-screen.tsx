'use client';

import { useMutation } from '@tanstack/react-query';
import { FileBraces } from 'lucide-react';
import type { ReactNode } from 'react';
import { hasCode, type ImportOptions, type ImportReport } from '@/lib/client';
import { client } from '../data/client';
import { useSchemaReload } from '../data/schema';
import { useDroppedFile } from '../home/dropped-file';
import { ScreenBody, ScreenHeader } from '../shell/screen';
import { Button } from '../ui/button';
import { FormRow } from '../ui/form-row';
import { Select } from '../ui/inputs';
import { Notice, Warnings } from '../ui/notice';
import { LoadingState } from '../ui/states';
import { counted } from '../ui/wording';
import { DropZone } from './drop-zone';
import { ReportList } from './report-list';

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

const modeChoices = [
  { value: '', label: 'Stop the import' },
  { value: 'append', label: 'Add the records to it' },
  { value: 'upsert', label: 'Update records with the same id, add the rest' },
] as const;

interface Upload {
  file: File;
  mode?: ImportOptions['mode'];
}

function send({ file, mode }: Upload, dryRun: boolean): Promise<ImportReport> {
  return client.import(file, { filename: file.name, mode, dryRun });
}

function Frame({ children }: { children: ReactNode }): ReactNode {
  return (
    <>
      <ScreenHeader title="Import" />
      <ScreenBody>{children}</ScreenBody>
    </>
  );
}

export function ImportScreen(): ReactNode {
  const reloadSchema = useSchemaReload();
  const preview = useMutation({ mutationFn: (upload: Upload) => send(upload, true) });
  const run = useMutation({
    mutationFn: (upload: Upload) => send(upload, false),
    onSuccess: reloadSchema,
  });
  const upload = preview.variables;
  const report = run.data ?? preview.data;
  const error = run.error ?? preview.error;
  const check = (next: Upload): void => {
    run.reset();
    preview.mutate(next);
  };
  useDroppedFile((file) => check({ file }));

  if (!upload) {
    return (
      <Frame>
        <DropZone onFile={(file) => check({ file })} />
        <FileShape />
      </Frame>
    );
  }
  const { file, mode } = upload;
  const asksMode = run.isIdle && (mode !== undefined || hasCode(error, 'SCHEMA_CONFLICT'));
  return (
    <Frame>
      <div className="flex flex-col gap-4">
        <div className="flex flex-wrap items-center gap-x-3 gap-y-2">
          <span className="rounded-lg border bg-canvas p-2 text-muted">
            <FileBraces className="size-5" />
          </span>
          <div className="min-w-40 flex-1">
            <h2 className="font-semibold wrap-anywhere">{file.name}</h2>
            <p className="text-xs text-muted">{sizeOf(file)}</p>
          </div>
          <div className="flex flex-wrap gap-2">
            <Button disabled={run.isPending} onClick={preview.reset}>
              Choose another file
            </Button>
            {preview.isError && <Button onClick={() => check(upload)}>Try again</Button>}
            {preview.data && !run.data && (
              <Button tone="primary" busy={run.isPending} onClick={() => run.mutate(upload)}>
                Import {recordsIn(preview.data)}
              </Button>
            )}
          </div>
        </div>
        {error && (
          <Notice tone="danger" title="Nothing was imported">
            {error.message}
          </Notice>
        )}
        {asksMode && (
          <FormRow label="When a resource exists already" className="max-w-sm">
            {(links) => (
              <Select
                {...links}
                value={mode ?? ''}
                choices={modeChoices}
                onChange={(chosen) => check({ file, mode: chosen || undefined })}
              />
            )}
          </FormRow>
        )}
        {preview.isPending && <LoadingState label="Trying the import, without keeping it…" />}
        {run.data && (
          <Notice tone="success">
            Imported {recordsIn(run.data)} into {counted(run.data.resources.length, 'resource')}.
          </Notice>
        )}
        {report && <Warnings warnings={report.warnings} />}
        {report && <ReportList resources={report.resources} />}
      </div>
    </Frame>
  );
}
