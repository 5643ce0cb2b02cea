import type { ReactNode } from 'react';
import { hasCode } from '@/lib/client';
import { fieldLabel } from '../../data/labels';
import { endsSession } from '../../data/session';
import { Button } from '../../ui/button';
import { EndangeredNotice, Notice, RestoredNotice } from '../../ui/notice';
import { listed } from '../../ui/wording';
import type { RecordForm } from './use-record-form';

function explain(failure: Error): string {
  if (endsSession(failure)) return 'Your session had ended. Save again once you are signed in.';
  if (!hasCode(failure, 'RECORD_NOT_FOUND')) return failure.message;
  return 'This record has been deleted, or is out of your reach. What you typed is still here, to copy from.';
}

/** What stands between the form and a save, or else where its edits came from. */
export function FormNotices({ form }: { form: RecordForm }): ReactNode {
  if (form.failure) {
    return (
      <Notice tone="danger" title={form.failureTitle}>
        {explain(form.failure)}
      </Notice>
    );
  }
  if (form.conflict) {
    const changed = listed(form.conflict.map(fieldLabel));
    const overlaps = form.conflict.some(form.isEdited);
    return (
      <Notice tone="warning" title="Not saved: someone else changed this record">
        <p>
          {changed && `They changed ${changed}. `}
          {overlaps
            ? 'Where you both changed a field, their value stands under yours. Saving now replaces it.'
            : 'The form now shows their version with your changes, and saving keeps both.'}
        </p>
        <Button small className="mt-1 self-start" onClick={form.discard}>
          Discard my changes
        </Button>
      </Notice>
    );
  }
  if (form.endangered) return <EndangeredNotice />;
  return form.restored && <RestoredNotice onDiscard={form.discard} />;
}
