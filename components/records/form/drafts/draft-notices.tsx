import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Planned, ReleaseAction } from '@/lib/client/drafts';
import { client } from '../../../data/client';
import { fieldLabel } from '../../../data/labels';
import { paths } from '../../../data/paths';
import { useWriteToast } from '../../../data/undo';
import { formatTime } from '../../../fields/local-time';
import { Button, ButtonLink } from '../../../ui/button';
import { ErrorNotice, Notice } from '../../../ui/notice';
import { isolated, listed } from '../../../ui/wording';
import type { Editing } from '../editing';

function describe({ action, status, at, release, error }: Planned): string {
  const within = release ? ` with the release ${isolated(release.name)}` : '';
  if (status === 'failed') return `It could not be ${action}ed${within}. ${error?.message ?? ''}`;
  if (status !== 'scheduled') return `It will be ${action}ed${within}.`;
  return `It will be ${action}ed${within} on ${formatTime(at ?? '')}. Until then, changes are saved only when you ask.`;
}

/** What is planned for the record, and what stands in the way of publishing it. */
export function DraftNotices({ resource, draft, showPane }: Editing): ReactNode {
  const written = useWriteToast();
  const cancelling = useMutation({
    mutationFn: (action: ReleaseAction) =>
      client.drafts(resource.name).unschedule(draft?.id ?? '', action),
    onSuccess: () => written('Cancelled the schedule'),
  });
  if (!draft) return null;
  const contested = draft.changes
    .filter(({ conflict }) => conflict)
    .flatMap(({ field }) => resource.fieldsByName.get(field) ?? []);
  const actionFor = ({ release, action, status }: Planned): ReactNode =>
    release ? (
      <ButtonLink small href={paths.releases} prefetch={false}>
        Releases
      </ButtonLink>
    ) : (
      draft.mayPublish && (
        <Button small busy={cancelling.isPending} onClick={() => cancelling.mutate(action)}>
          {status === 'failed' ? 'Dismiss' : 'Unschedule'}
        </Button>
      )
    );
  return (
    <>
      {contested.length > 0 && (
        <Notice
          tone="warning"
          action={
            <Button small onClick={() => showPane('changes')}>
              Resolve
            </Button>
          }
        >
          The published {listed(contested.map(fieldLabel))} changed after this draft began. Choose
          what stays before you publish.
        </Notice>
      )}
      {draft.schedule
        .filter(({ status }) => status !== 'published')
        .map((plan) => (
          <Notice
            key={`${plan.action} ${plan.release?.id}`}
            tone={plan.status === 'failed' ? 'danger' : 'info'}
            action={actionFor(plan)}
          >
            {describe(plan)}
          </Notice>
        ))}
      <ErrorNotice error={cancelling.error} />
    </>
  );
}
