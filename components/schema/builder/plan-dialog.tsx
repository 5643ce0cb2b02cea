import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import type { DefinitionInput } from '@/lib/core/schema/definition';
import type { Plan, Resolution } from '@/lib/core/schema/diff';
import { ConfirmDialog } from '../../ui/dialog';
import { PlanSteps, withResolution } from './plan-steps';

interface PlanDialogProps {
  title: string;
  cancel: string;
  plan: Plan;
  /** Those that `plan` was made with. */
  resolutions?: Resolution[];
  /** The definitions as they would be. */
  definitions: DefinitionInput[];
  preview(resolutions: Resolution[]): Promise<Plan>;
  save(resolutions: Resolution[], confirm: boolean): Promise<void>;
  onClose(): void;
}

/** Shows what a change would do to the records, and makes it once nothing stands in its way. */
export function PlanDialog(props: PlanDialogProps): ReactNode {
  const { definitions } = props;
  const [{ plan, resolutions }, setReviewed] = useState<{ plan: Plan; resolutions: Resolution[] }>({
    plan: props.plan,
    resolutions: props.resolutions ?? [],
  });
  const recheck = useMutation({
    mutationFn: (next: Resolution[]) => props.preview(next),
    onSuccess: (replanned, next) => setReviewed({ plan: replanned, resolutions: next }),
  });
  // Only a loss that was shown is confirmed. One that has arisen since is refused.
  const save = useMutation({ mutationFn: () => props.save(resolutions, plan.needsConfirmation) });

  const drops = plan.steps.some(
    ({ dropsValues, property }) => dropsValues && property !== 'adapter',
  );
  const consequence = drops ? 'Save and drop values' : 'Save and move records';

  return (
    <ConfirmDialog
      wide
      title={props.title}
      confirm={plan.needsConfirmation ? consequence : 'Save changes'}
      cancel={props.cancel}
      tone={plan.needsConfirmation ? 'danger' : 'primary'}
      busy={save.isPending || recheck.isPending}
      disabled={plan.blocked}
      error={save.error ?? recheck.error}
      onConfirm={() => save.mutate()}
      onClose={props.onClose}
    >
      <p className="text-muted">
        Nothing has been changed yet. All steps happen together, or none.
      </p>
      <PlanSteps
        plan={plan}
        own={definitions.length === 1 ? definitions[0]?.name : undefined}
        definitions={definitions}
        onResolve={(chosen) => recheck.mutate(withResolution(resolutions, chosen))}
      />
    </ConfirmDialog>
  );
}
