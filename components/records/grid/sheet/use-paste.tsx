import { type ReactNode, useRef, useState } from 'react';
import { ApiError, detailsOf } from '@/lib/client';
import { defaultLimits } from '@/lib/core/limits';
import type { Resource } from '@/lib/core/schema/model';
import { useRightsOn } from '../../../data/abilities';
import { useRecordsReload } from '../../../data/records';
import { useWriteToast } from '../../../data/undo';
import { useToast } from '../../../ui/toast';
import { counted, formatCount } from '../../../ui/wording';
import { holderOf, messagesByField } from '../../form/edits';
import { PasteDialog, type Preview } from './paste-dialog';
import { type Paste, type Plan, planPaste } from './plan';
import { useDestination } from './use-destination';
import { writeChanges } from './writes';

/** They are written as one batch. */
const mostRows = defaultLimits.writeRecords;
const done = { Paste: 'Pasted', Clear: 'Cleared', Fill: 'Filled' };

export interface Pasting {
  /** Writes at once if all fits and `ask` is not set, and otherwise shows a preview. */
  start(paste: Paste | Promise<Paste>, ask?: boolean): void;
  busy: boolean;
  dialog: ReactNode;
}

/** A refusal that names a row becomes a misfit, which can be mended or left out as the others can. */
function refused(resource: Resource, paste: Paste, plan: Plan, error: Error): Preview {
  const change = error instanceof ApiError ? plan.changes[error.index ?? -1] : undefined;
  if (!change) return { paste, plan, error };
  const [path = '', message = error.message.replace(/^Operation at index \d+: /, '')] =
    [...messagesByField(resource, detailsOf(error))][0] ?? [];
  const column = paste.fields.findIndex(({ name }) => name === holderOf(path));
  const misfits = [{ row: change.row, column, message }, ...plan.misfits];
  const changes = plan.changes.filter((each) => each !== change);
  return { paste, plan: { ...plan, changes, misfits } };
}

function needsLook({ changes, misfits, notes, doubts }: Plan): boolean {
  // Someone who means to add records should see that the paste starts on one that exists.
  const isMixed = changes.some(({ record }) => record) && changes.some(({ record }) => !record);
  return isMixed || misfits.length + notes.length + doubts.length > 0;
}

export function usePaste(resource: Resource): Pasting {
  const to = useDestination(resource);
  const rightsOn = useRightsOn();
  const { locale } = to.language;
  const planner = { resource, rightsOn, locale, incomplete: to.drafts || locale !== undefined };
  const [preview, setPreview] = useState<Preview | null>(null);
  const [pending, setPending] = useState(0);
  const queue = useRef(Promise.resolve());
  const toast = useToast();
  const written = useWriteToast();
  const reloadRecords = useRecordsReload();

  const inTurn = (work: () => Promise<void>): void => {
    setPending((count) => count + 1);
    queue.current = queue.current
      .then(work)
      .catch((error: Error) => setPreview((shown) => ({ ...shown, error })))
      .finally(() => setPending((count) => count - 1));
  };
  const write = async (paste: Paste, plan: Plan): Promise<void> => {
    const { changes } = plan;
    if (changes.length === 0) return;
    if (changes.length > 50) toast(`Writing ${counted(changes.length, 'row')}…`);
    try {
      const undo = await writeChanges(to, changes);
      const cells = changes.reduce((sum, { values }) => sum + Object.keys(values).length, 0);
      const added = changes.some(({ record }) => !record);
      const what = added ? counted(changes.length, 'row') : counted(cells, 'cell');
      written(`${done[paste.verb]} ${what}${to.drafts ? ' as drafts' : ''}`, undo);
      setPreview(null);
    } catch (error) {
      if (!(error instanceof Error)) throw error;
      reloadRecords();
      setPreview(refused(resource, paste, plan, error));
    }
  };
  const start: Pasting['start'] = (given, ask) =>
    inTurn(async () => {
      const paste = await given;
      if (paste.table.length > mostRows) {
        throw new Error(
          `You can paste ${formatCount(mostRows)} rows at once, and these are ${formatCount(paste.table.length)}. Import them as a file instead.`,
        );
      }
      const plan = await planPaste(planner, paste);
      if (ask || needsLook(plan)) setPreview({ paste, plan });
      else await write(paste, plan);
    });

  return {
    start,
    busy: pending > 0,
    dialog: preview && (
      <PasteDialog
        {...preview}
        busy={pending > 0}
        onChange={(paste) => start(paste, true)}
        onConfirm={(paste, plan) => inTurn(() => write(paste, plan))}
        onClose={() => setPreview(null)}
      />
    ),
  };
}
