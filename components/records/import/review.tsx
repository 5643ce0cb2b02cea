import type { ReactNode } from 'react';
import type { ImportRequest, PreviewTable } from '@/lib/client/import';
import { ScreenBody } from '../../ui/screen';
import { Button } from '../../ui/button';
import { Notice } from '../../ui/notice';
import { counted } from '../../ui/wording';
import {
  importedTables,
  type Draft,
  type Edit,
  isQuestion,
  plainMessage,
  problemsOf,
  requestOf,
} from './draft';
import { type ImportJob, Outcome } from './outcome';
import { PlanView } from './plan-view';
import { progressStateOf, ProgressBar } from './progress';
import { Proposals, useProposals } from './proposals';
import { Questions } from './questions';
import { ReadingForm } from './reading-form';
import { type PreviewState, usePreview } from './use-preview';

interface ReviewProps {
  draft: Draft;
  edit: Edit;
  job: ImportJob;
  /** More files are on their way. */
  isStaging: boolean;
  /** The list of files. */
  children: ReactNode;
}

/** What keeps a plan from being imported, as the next thing to do. */
function obstacleIn(tables: PreviewTable[], { mode }: Draft): string | null {
  if (tables.length === 0) return 'Tick a table to import.';
  const unplaced = tables.flatMap(({ columns }) => columns).filter(({ problem }) => problem).length;
  if (unplaced > 0)
    return `${counted(unplaced, 'column')} without a field: choose one, or leave it out.`;
  if (!mode && tables.some(({ exists }) => exists)) return 'Choose whether to add or to update.';
  return null;
}

function summaryOf(tables: PreviewTable[]): string {
  const made = tables.filter(({ exists }) => !exists).length;
  const what = made > 0 ? `Makes ${counted(made, 'resource')}. ` : '';
  return `${what}Every row is imported, or none.`;
}

function PreviewRefusal(props: Pick<ReviewProps, 'draft' | 'edit'> & PreviewState): ReactNode {
  const { draft, edit, error, plan, planned, retry } = props;
  const isOfSeveral = draft.resource && problemsOf(error).some(({ field }) => field === 'resource');
  return (
    <Notice tone="danger" title={plan ? 'That change does not work' : 'This could not be read'}>
      <p>{error?.message.startsWith('tables.') ? plainMessage(error.message) : error?.message}</p>
      <div className="mt-1 flex flex-wrap gap-2">
        {planned && (
          <Button small onClick={() => edit(() => planned)}>
            Undo the change
          </Button>
        )}
        {isOfSeveral && (
          <Button small onClick={() => edit((now) => ({ ...now, resource: undefined }))}>
            Choose where each table goes
          </Button>
        )}
        <Button small onClick={retry}>
          Try again
        </Button>
      </div>
    </Notice>
  );
}

export function Review({ draft, edit, job, isStaging, children }: ReviewProps): ReactNode {
  const preview = usePreview(draft);
  const { plan, error, isBusy } = preview;
  const isProposing = useProposals(preview, draft, edit);
  const asked = problemsOf(error ?? job.error).filter(isQuestion);
  const problems = problemsOf(error).filter((problem) => !isQuestion(problem));
  const isRefused = error !== null && asked.length === 0;
  const tables = plan ? importedTables(plan, draft) : [];
  const rows = tables.reduce((sum, table) => sum + table.rows, 0);

  let obstacle = plan && obstacleIn(tables, draft);
  if (error) obstacle = isRefused ? 'Nothing can be imported yet.' : 'Answer the question above.';
  const isReady = plan !== null && !obstacle && !isBusy && !isProposing && !isStaging;
  const start = (flags: Partial<ImportRequest> = {}): void => {
    const intoExisting = tables.some(({ exists }) => exists);
    job.mutate({ ...requestOf(draft), mode: intoExisting ? draft.mode : undefined, ...flags });
  };

  return (
    <>
      <ScreenBody>
        <div inert={job.isPending} className="flex flex-col gap-5 inert:opacity-60">
          {children}
          {(job.isError || job.isSuccess) && (
            <Outcome job={job} onSkip={() => start({ skipBadRows: true })} />
          )}
          <Questions asked={asked} draft={draft} edit={edit} />
          <Proposals draft={draft} edit={edit} />
          {isRefused && (
            <div className="sticky top-2 z-10">
              <PreviewRefusal {...preview} draft={draft} edit={edit} />
            </div>
          )}
          {plan && <PlanView plan={plan} draft={draft} edit={edit} problems={problems} />}
          {!plan && (isRefused || (isBusy && Object.keys(draft.reading).length > 0)) && (
            <section className="rounded-lg border">
              <h2 className="border-b px-3 py-2.5 font-semibold">File options</h2>
              <ReadingForm
                reading={draft.reading}
                onChange={(change) =>
                  edit((now) => ({ ...now, reading: { ...now.reading, ...change } }))
                }
              />
            </section>
          )}
        </div>
      </ScreenBody>
      <footer className="shrink-0 border-t">
        <div className="mx-auto flex min-h-15 max-w-4xl flex-wrap items-center justify-end gap-x-6 gap-y-2 px-4 py-2.5 md:px-8">
          {job.isPending && <ProgressBar name="Import" {...progressStateOf(job.progress)} />}
          {isBusy && <ProgressBar name="Preview" {...progressStateOf(preview.progress)} />}
          {!job.isPending && !isBusy && (
            <p role="status" className="grow basis-40 text-muted">
              {obstacle ?? (plan && summaryOf(tables))}
            </p>
          )}
          {job.isPending ? (
            <Button autoFocus onClick={job.cancel}>
              Cancel
            </Button>
          ) : (
            <div className="flex gap-2">
              <Button disabled={!isReady} onClick={() => start({ dryRun: true })}>
                Dry run
              </Button>
              <Button tone="primary" disabled={!isReady} onClick={() => start()}>
                {plan ? `Import ${counted(rows, 'row')}` : 'Import'}
              </Button>
            </div>
          )}
        </div>
      </footer>
    </>
  );
}
