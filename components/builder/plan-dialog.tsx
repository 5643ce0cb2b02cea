import { useMutation } from '@tanstack/react-query';
import { clsx } from 'clsx';
import { ArrowRight, CircleAlert, TriangleAlert } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Definition, DefinitionInput } from '@/lib/schema/definition';
import type { Plan, PlannedStep, Resolution } from '@/lib/schema/diff';
import type { Resource } from '@/lib/schema/model';
import { client } from '../data/client';
import { ConfirmDialog } from '../ui/dialog';
import { Notice, Warnings } from '../ui/notice';
import { counted } from '../ui/wording';
import { StepProblems } from './step-problems';

function StepLine({ step, own }: { step: PlannedStep; own: string }): ReactNode {
  const Icon = step.problems ? CircleAlert : step.dropsValues ? TriangleAlert : ArrowRight;
  const isGrave = step.problems !== null || step.dropsValues;
  return (
    <div className="flex gap-2">
      <Icon className={clsx('mt-0.5', isGrave ? 'text-danger-ink' : 'text-muted')} />
      <p className="min-w-0 flex-1 wrap-anywhere">
        {step.resource && step.resource !== own && `In ${step.resource}: `}
        {step.description}
      </p>
      {step.rows > 0 && (
        <span className="shrink-0 text-muted tabular-nums">{counted(step.rows, 'record')}</span>
      )}
    </div>
  );
}

interface PlanDialogProps {
  resource: Resource;
  definition: DefinitionInput;
  plan: Plan;
  onSaved(saved: Definition): void;
  onClose(): void;
}

/** Shows what a change would do to the records, and makes it once nothing stands in its way. */
export function PlanDialog(props: PlanDialogProps): ReactNode {
  const { resource, definition } = props;
  const [{ plan, resolutions }, setReviewed] = useState<{ plan: Plan; resolutions: Resolution[] }>({
    plan: props.plan,
    resolutions: [],
  });
  const recheck = useMutation({
    mutationFn: (next: Resolution[]) =>
      client.resources.previewUpdate(resource.name, { ...definition, resolutions: next }),
    onSuccess: (replanned, next) => setReviewed({ plan: replanned, resolutions: next }),
  });
  const save = useMutation({
    mutationFn: () => {
      // Only a loss that was shown is confirmed. One that has arisen since is refused.
      const options = { confirm: plan.needsConfirmation };
      return client.resources.update(resource.name, { ...definition, resolutions }, options);
    },
    onSuccess: (saved) => props.onSaved(saved),
  });
  const resolve = (chosen: Resolution): void => {
    const isReplaced = (old: Resolution): boolean =>
      old.field === chosen.field && old.action === chosen.action;
    recheck.mutate([...resolutions.filter((old) => !isReplaced(old)), chosen]);
  };

  return (
    <ConfirmDialog
      wide
      title={`Changes to ${resource.name}`}
      confirm={plan.needsConfirmation ? 'Save and drop values' : 'Save changes'}
      cancel="Keep editing"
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
      {plan.steps.length === 0 && <Notice tone="info">The definition stays as it is.</Notice>}
      <ol aria-label="Steps" className="divide-y rounded-lg border empty:hidden">
        {plan.steps.map((step) => (
          <li key={`${step.resource} ${step.description}`} className="px-3 py-2">
            <StepLine step={step} own={definition.name} />
            {step.problems && (
              <StepProblems
                step={step}
                problems={step.problems}
                resource={resource}
                definition={definition}
                onResolve={resolve}
              />
            )}
          </li>
        ))}
      </ol>
      {!plan.blocked && <Warnings warnings={plan.warnings} />}
    </ConfirmDialog>
  );
}
