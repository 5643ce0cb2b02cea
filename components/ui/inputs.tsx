import { clsx } from 'clsx';
import { ChevronDown } from 'lucide-react';
import { type ComponentProps, type ReactNode, useId } from 'react';

export function Input({ className, ...rest }: ComponentProps<'input'>): ReactNode {
  return <input dir="auto" autoComplete="off" className={clsx('control', className)} {...rest} />;
}

export function Textarea({ className, ...rest }: ComponentProps<'textarea'>): ReactNode {
  const look = 'control block field-sizing-content max-h-96 min-h-20 py-1.5';
  return <textarea dir="auto" className={clsx(look, className)} {...rest} />;
}

export interface Choice<Value extends string> {
  value: Value;
  label: string;
}

interface SelectProps<Value extends string> extends Omit<ComponentProps<'select'>, 'onChange'> {
  value: Value;
  choices: readonly Choice<Value>[];
  onChange(value: Value): void;
}

/** The browser's own list: it has type-ahead, and the system's picker on a phone. */
export function Select<Value extends string>(props: SelectProps<Value>): ReactNode {
  const { choices, onChange, className, ...rest } = props;
  const isListed = choices.some((choice) => choice.value === props.value);
  return (
    <span className={clsx('relative block min-w-0', className)}>
      <select
        className="control appearance-none truncate pr-7"
        // Each option's value comes from `choices`.
        onChange={(event) => onChange(event.target.value as Value)}
        {...rest}
      >
        {!isListed && (
          <option value={props.value} disabled>
            Choose…
          </option>
        )}
        {choices.map(({ value, label }) => (
          <option key={value} dir="auto" value={value}>
            {label}
          </option>
        ))}
      </select>
      <ChevronDown
        className={clsx(
          'pointer-events-none absolute top-1/2 right-2 size-3.5',
          '-translate-y-1/2 text-muted',
        )}
      />
    </span>
  );
}

interface CheckboxProps extends Omit<ComponentProps<'input'>, 'onChange'> {
  onChange(checked: boolean): void;
}

export function Checkbox({ onChange, className, ...rest }: CheckboxProps): ReactNode {
  return (
    <input
      type="checkbox"
      className={clsx('checkbox', className)}
      onChange={(event) => onChange(event.target.checked)}
      {...rest}
    />
  );
}

export function CheckRow(props: CheckboxProps & { label: string; hint?: string }): ReactNode {
  const { label, hint, ...rest } = props;
  const id = useId();
  return (
    <div className="flex gap-2">
      <Checkbox id={id} aria-describedby={hint && `${id}-hint`} className="mt-0.75" {...rest} />
      <div className="min-w-0">
        <label htmlFor={id} className="block wrap-anywhere">
          {label}
        </label>
        {hint && (
          <p id={`${id}-hint`} className="text-xs text-muted">
            {hint}
          </p>
        )}
      </div>
    </div>
  );
}

interface SegmentsProps<Value extends string> extends Omit<ComponentProps<'div'>, 'onChange'> {
  value: Value;
  choices: readonly Choice<Value>[];
  onChange(value: Value): void;
}

/** A few choices side by side. They are radio buttons, so arrow keys move between them. */
export function Segments<Value extends string>(props: SegmentsProps<Value>): ReactNode {
  const { value, choices, onChange, ...rest } = props;
  const name = useId();
  return (
    <div role="radiogroup" className="flex h-8 w-fit rounded-md bg-fill p-0.5" {...rest}>
      {choices.map((choice) => (
        <label
          key={choice.value}
          className={clsx(
            'relative flex items-center rounded-sm px-3 whitespace-nowrap',
            'text-muted has-checked:bg-surface has-checked:font-medium',
            'has-checked:text-ink has-checked:shadow-xs',
          )}
        >
          <input
            type="radio"
            name={name}
            className="absolute inset-0 cursor-pointer appearance-none rounded-sm"
            checked={choice.value === value}
            onChange={() => onChange(choice.value)}
          />
          {choice.label}
        </label>
      ))}
    </div>
  );
}
