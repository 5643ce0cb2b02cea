import { clsx } from 'clsx';
import type { LucideIcon } from 'lucide-react';
import { type ReactNode, useId } from 'react';

/** What ties an input to its label, hint and error. */
export interface InputLinks {
  id?: string;
  'aria-label'?: string;
  'aria-labelledby'?: string;
  'aria-describedby'?: string;
  'aria-invalid'?: boolean;
}

interface FormRowProps {
  label: string;
  icon?: LucideIcon;
  /** A word at the far end of the label, such as "Required". */
  note?: ReactNode;
  hint?: ReactNode;
  error?: string;
  className?: string;
  children(links: InputLinks): ReactNode;
}

export function FieldError({ id, children }: { id?: string; children?: string }): ReactNode {
  if (!children) return null;
  return (
    <p id={id} role="alert" data-problem className="text-xs wrap-anywhere text-danger-ink">
      {children}
    </p>
  );
}

export function FormRow(props: FormRowProps): ReactNode {
  const { label, icon: Icon, note, hint, error, className, children } = props;
  const id = useId();
  const described = clsx(error && `${id}-error`, hint && `${id}-hint`, note && `${id}-note`);
  return (
    <div data-form-row className={clsx('flex min-w-0 flex-col gap-1.5', className)}>
      <div className="flex items-center gap-1.5">
        {Icon && <Icon className="size-3.5 text-muted" />}
        <label
          id={`${id}-label`}
          htmlFor={id}
          dir="auto"
          className="truncate font-medium first-letter:uppercase"
        >
          {label}
        </label>
        {note && (
          <span id={`${id}-note`} className="ml-auto shrink-0 text-xs text-muted">
            {note}
          </span>
        )}
      </div>
      {children({
        id,
        'aria-labelledby': `${id}-label`,
        'aria-describedby': described || undefined,
        'aria-invalid': error ? true : undefined,
      })}
      <FieldError id={`${id}-error`}>{error}</FieldError>
      {hint && (
        <p id={`${id}-hint`} className="text-xs wrap-anywhere text-muted">
          {hint}
        </p>
      )}
    </div>
  );
}

/** Takes the user to the first error in a form, once React has drawn it. */
export function showFirstProblem(form: HTMLElement | null): void {
  requestAnimationFrame(() => {
    const problem = [...(form?.querySelectorAll('[data-problem]') ?? [])].find(
      (each) => !each.closest('[role=tabpanel][hidden]'),
    );
    const row = problem?.closest('[data-form-row]');
    const input =
      row?.querySelector<HTMLElement>(
        'input:not([type=radio]), textarea, select, [contenteditable=true]',
      ) ?? row?.querySelector<HTMLElement>('input, button');
    input?.focus({ preventScroll: true });
    problem?.scrollIntoView({ block: 'center' });
  });
}

/** Not on a touch screen, where it would raise a keyboard over a form that may only be read. */
export function focusFirstInput(form: HTMLElement | null): void {
  if (matchMedia('(pointer: coarse)').matches) return;
  const inputs = ':is(input, textarea, select, button):not([readonly])';
  form?.querySelector<HTMLElement>(`[data-form-row] ${inputs}`)?.focus({ preventScroll: true });
}
