import { type ReactNode, useState } from 'react';
import type { ImportProgress, ImportReport, ImportRequest, StagedFile } from '@/lib/client/import';
import type { Resource } from '@/lib/core/schema/model';
import { client } from '../../data/client';
import { useStoredDraft } from '../../data/stored-draft';
import { useSchemaReload } from '../../data/schema';
import { useDroppedFiles } from './dropped-files';
import { ScreenBody } from '../../ui/screen';
import { Button } from '../../ui/button';
import { Notice } from '../../ui/notice';
import { type Draft, type Edit, emptyDraft } from './draft';
import { DropZone } from './drop-zone';
import { FileList, sizeOf } from './file-list';
import { type ProgressState, ProgressBar } from './progress';
import { Report } from './report';
import { Review } from './review';
import { useJob, wasCancelled } from './use-job';

const steps = [
  ['Choose files', 'Each file, sheet or JSON array is a table. Add related ones together.'],
  ['Review', 'Types, keys and relations are worked out from every row. Change any of them.'],
  ['Import', 'Every row arrives, or nothing changes. You decide about bad rows.'],
];

function Steps(): ReactNode {
  return (
    <ol className="grid gap-5 sm:grid-cols-3">
      {steps.map(([title, text], position) => (
        <li key={title} className="flex gap-2.5">
          <span className="size-5 shrink-0 rounded-full bg-fill text-center text-xs/5 font-medium">
            {position + 1}
          </span>
          <p>
            <span className="block font-medium">{title}</span>
            <span className="text-muted">{text}</span>
          </p>
        </li>
      ))}
    </ol>
  );
}

/** A file that cannot be deleted now expires by itself. */
function discard(files: StagedFile[]): void {
  for (const { id } of files) void client.imports.discard(id).catch(() => undefined);
}

export function Wizard({ into }: { into: Resource | undefined }): ReactNode {
  const storedDraft = useStoredDraft<Draft>(`import.${into?.uid ?? ''}`, { forTab: true });
  const draft = storedDraft.value ?? emptyDraft(into?.name);
  const [report, setReport] = useState<ImportReport | null>(null);
  const reloadSchema = useSchemaReload();

  const job = useJob<ImportRequest, ImportReport, ImportProgress>(async (request, call) => {
    if (request.dryRun) return client.imports.run(request, call);
    // An import that was cancelled or cut off may have committed all the same.
    const done = await client.imports.run(request, call).finally(reloadSchema);
    discard(draft.files);
    storedDraft.set(null);
    setReport(done);
    return done;
  });
  const edit: Edit = (change) => {
    job.reset();
    storedDraft.update((now) => change(now ?? emptyDraft(into?.name)));
  };

  const staging = useJob<File[], undefined, ProgressState>(
    async (files, { signal, onProgress }) => {
      const total = files.reduce((sum, { size }) => sum + size, 0);
      const staged: StagedFile[] = [];
      try {
        for (const file of files) {
          const before = staged.reduce((sum, { size }) => sum + size, 0);
          const show = (bytes: number): void => {
            const label = `Uploading ${file.name}: ${sizeOf(bytes)} of ${sizeOf(file.size)}`;
            onProgress({ label, share: (before + bytes) / (total || 1) });
          };
          show(0);
          staged.push(await client.imports.stage(file, { signal, onProgress: show }));
        }
      } catch (error) {
        discard(staged);
        throw error;
      }
      // A file of the same name is a corrected one, and inherits the choices made for the last.
      const replaced = draft.files.filter((old) => files.some(({ name }) => name === old.filename));
      discard(replaced);
      edit((now) => {
        const others = now.files.filter((old) => !replaced.some(({ id }) => id === old.id));
        return { ...now, files: [...others, ...staged] };
      });
    },
  );
  useDroppedFiles(staging.mutate);
  const remove = (file: StagedFile): void => {
    discard([file]);
    // Choices name tables, and nothing says which of those came from this file.
    const files = draft.files.filter(({ id }) => id !== file.id);
    edit(() => ({ ...emptyDraft(into?.name), files }));
  };

  const upload = (
    <>
      {staging.isPending && (
        <div className="flex items-center gap-6 rounded-lg border p-4">
          <ProgressBar name="Upload" {...(staging.progress ?? { label: 'Uploading…', share: 0 })} />
          <Button onClick={staging.cancel}>Cancel</Button>
        </div>
      )}
      {staging.isError && !wasCancelled(staging.error) && (
        <Notice
          tone="danger"
          title="The upload failed"
          action={
            <Button small onClick={() => staging.mutate(staging.variables)}>
              Try again
            </Button>
          }
        >
          {staging.error.message}
        </Notice>
      )}
    </>
  );

  if (report) {
    return (
      <ScreenBody>
        <Report report={report} onAgain={() => setReport(null)} />
      </ScreenBody>
    );
  }
  if (draft.files.length === 0) {
    return (
      <ScreenBody>
        {upload}
        {!staging.isPending && <DropZone onFiles={staging.mutate} />}
        <Steps />
      </ScreenBody>
    );
  }
  return (
    <Review
      key={draft.files.map(({ id }) => id).join()}
      draft={draft}
      edit={edit}
      job={job}
      isStaging={staging.isPending}
    >
      <FileList
        files={draft.files}
        onAdd={staging.isPending ? undefined : staging.mutate}
        onRemove={remove}
      />
      {upload}
    </Review>
  );
}
