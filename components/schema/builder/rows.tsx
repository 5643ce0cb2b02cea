import { createContext, type ReactNode, use } from 'react';
import { FieldError, FormRow } from '../../ui/form-row';
import { type Choice, Input, Select } from '../../ui/inputs';
import { type Problems, problemUnder } from './check-draft';

export const ProblemsContext = createContext<Problems>(new Map());

/** The roles in the draft's tenant, or null if it has none. */
export const TenantRolesContext = createContext<string[] | null>(null);

/** The props of a form for one part of the draft. `path` is where that part is in the definition. */
export interface PartProps<Part> {
  part: Part;
  path: string;
  onChange(change: Partial<Part>): void;
}

export function useProblem(path: string): string | undefined {
  return problemUnder(use(ProblemsContext), path);
}

/** The problem at exactly this path, for a list whose items show their own. */
export function ProblemAt({ path }: { path: string }): ReactNode {
  return <FieldError>{use(ProblemsContext).get(path)}</FieldError>;
}

interface RowProps<Value> {
  label: string;
  path: string;
  hint?: string;
  className?: string;
  disabled?: boolean;
  value: Value;
  onChange(value: Value): void;
}

export function TextRow(
  props: RowProps<string> & { placeholder?: string; onBlur?(): void },
): ReactNode {
  const { label, path, hint, className, onChange, ...input } = props;
  return (
    <FormRow label={label} hint={hint} className={className} error={useProblem(path)}>
      {(links) => <Input {...links} {...input} onChange={(e) => onChange(e.target.value)} />}
    </FormRow>
  );
}

export function SelectRow<Value extends string>(
  props: RowProps<Value> & { choices: readonly Choice<Value>[] },
): ReactNode {
  const { label, path, hint, className, ...select } = props;
  return (
    <FormRow label={label} hint={hint} className={className} error={useProblem(path)}>
      {(links) => <Select {...links} {...select} />}
    </FormRow>
  );
}

export function Columns({ children }: { children: ReactNode }): ReactNode {
  return <div className="grid gap-4 sm:grid-cols-2">{children}</div>;
}

export function fieldChoices(fields: { uid: string; name: string }[]): Choice<string>[] {
  return fields.map(({ uid, name }) => ({ value: uid, label: name || 'Unnamed field' }));
}
