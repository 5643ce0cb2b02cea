import { clsx } from 'clsx';
import { X } from 'lucide-react';
import { type ReactNode, useId } from 'react';
import type { Operator } from '@/lib/core/query/operators';
import { displayFieldOf } from '@/lib/core/schema/display';
import { type Resource, shownFields } from '@/lib/core/schema/model';
import { fieldLabel } from '../../data/labels';
import { ValueEditor } from '../../fields/value';
import { IconButton } from '../../ui/button';
import { FieldError } from '../../ui/form-row';
import { Select } from '../../ui/inputs';
import { type ConditionDraft, draftCondition } from './condition-draft';
import { operandOf, subjectAt, takeSameValue } from './subject';

interface PathSelectProps {
  resource: Resource;
  path: string;
  label: string;
  /** A query can use rollups. Permissions and other rollups cannot. */
  withRollups?: boolean;
  onChange(path: string): void;
}

/** One list for each step of a path. Choosing "Album ›" opens a list of the album's fields. */
export function PathSelect(props: PathSelectProps): ReactNode {
  const { resource, path, label, withRollups, onChange } = props;
  const [name = '', ...rest] = path.split('.');
  const through = rest.length > 0 ? resource.relations.get(name) : undefined;
  const offered = withRollups ? shownFields(resource) : resource.fields;
  const fields = offered.map((field) => ({ value: field.name, label: fieldLabel(field) }));
  const relations = resource.fields.flatMap((field) =>
    field.relation ? { value: `${field.relation.name}.`, label: `${fieldLabel(field)} ›` } : [],
  );
  const choose = (value: string): void => {
    const target = value.endsWith('.') && resource.relations.get(value.slice(0, -1))?.target;
    onChange(target ? value + displayFieldOf(target).name : value);
  };
  return (
    <>
      <Select
        aria-label={label}
        value={through ? `${through.name}.` : name}
        choices={[...fields, ...relations]}
        onChange={choose}
      />
      {through?.field && (
        <PathSelect
          resource={through.target}
          path={rest.join('.')}
          withRollups={withRollups}
          label={`Field of ${fieldLabel(through.field)}`}
          onChange={(inner) => onChange(`${name}.${inner}`)}
        />
      )}
    </>
  );
}

interface ConditionRowProps {
  resource: Resource;
  name: string;
  withRollups?: boolean;
  condition: ConditionDraft;
  onChange(condition: ConditionDraft): void;
  onRemove(): void;
}

export function ConditionRow(props: ConditionRowProps): ReactNode {
  const { resource, name, condition, onChange } = props;
  const { path, operator, draft, problem } = condition;
  const problemId = useId();
  const subject = subjectAt(resource, path);
  const operand = subject && operandOf(subject, operator);
  const operators = subject?.operators ?? [];

  const setOperator = (next: Operator): void => {
    if (takeSameValue(operator, next)) onChange({ path, operator: next, draft });
    else onChange(draftCondition(resource, { path, operator: next }));
  };

  return (
    <div role="group" aria-label={name} data-form-row className="flex items-start gap-1">
      <div className="grid min-w-0 flex-1 grid-cols-2 gap-1.5 sm:grid-cols-[10rem_9.5rem_1fr]">
        <div
          className={clsx(
            'flex min-w-0 items-start gap-1.5 *:flex-1',
            path.includes('.') && 'col-span-full',
          )}
        >
          <PathSelect
            resource={resource}
            path={path}
            label="Field"
            withRollups={props.withRollups}
            onChange={(next) => onChange(draftCondition(resource, { path: next }))}
          />
        </div>
        <Select
          aria-label="Operator"
          className="self-start sm:col-start-2"
          value={operator}
          choices={operators.map((known) => ({ value: known.operator, label: known.label }))}
          onChange={setOperator}
        />
        <div className="col-span-2 flex min-w-0 flex-col gap-1 sm:col-span-1">
          {operand && (
            <ValueEditor
              key={path}
              shape={operand}
              draft={draft}
              links={{
                'aria-label': 'Value',
                'aria-invalid': problem ? true : undefined,
                'aria-describedby': problem && problemId,
              }}
              onChange={(entered) => onChange({ path, operator, draft: entered })}
            />
          )}
          <FieldError id={problemId}>{problem}</FieldError>
        </div>
      </div>
      <IconButton icon={X} label={`Remove ${name}`} className="mt-0.5" onClick={props.onRemove} />
    </div>
  );
}
