import { clsx } from 'clsx';
import { type ReactNode, useState } from 'react';
import { type EnumOption, enumColors } from '@/lib/core/schema/presentation';
import { labelFromName } from '../../data/naming';
import { enumTones } from '../../ui/badge';
import { DragHandle, draggableItem } from '../../ui/drag-handle';
import { FieldError } from '../../ui/form-row';
import { Input, Select } from '../../ui/inputs';
import type { ValueDraft } from './draft';
import { renamedValue } from './enum-renames';
import { type PartProps, useProblem } from './rows';

const colorChoices = enumColors.map((value) => ({ value, label: labelFromName(value) }));

/** It stays the same through a rename, so that the row keeps its inputs and their focus. */
function keyOf({ enumRenames = [] }: ValueDraft, value: string): string {
  const original = enumRenames.find(({ to }) => to === value)?.from;
  const isReused = original === undefined && enumRenames.some(({ from }) => from === value);
  return JSON.stringify([original ?? value, isReused]);
}

function OptionRow(props: PartProps<ValueDraft> & { value: string; position: number }): ReactNode {
  const { part, value, position, onChange } = props;
  const { enumValues, enumOptions = [] } = part;
  const option = enumOptions.find((each) => each.value === value) ?? { value };
  const set = (change: Partial<EnumOption>): void =>
    onChange({
      enumOptions: [...enumOptions.filter((each) => each !== option), { ...option, ...change }],
    });
  const [typed, setTyped] = useState<string | null>(null);
  const name = typed?.trim() ?? value;
  const isTaken = name !== value && enumValues.includes(name);
  const rename = (): void => {
    if (isTaken) return;
    if (name && name !== value) onChange(renamedValue(part, value, name));
    setTyped(null);
  };
  return (
    <div className="grid min-w-0 flex-1 gap-1.5 sm:grid-cols-[1fr_1fr_7rem]">
      <Input
        aria-label={`Stored value ${position + 1}`}
        aria-invalid={isTaken || undefined}
        value={typed ?? value}
        onChange={(event) => setTyped(event.target.value)}
        onBlur={rename}
        onKeyDown={(event) => event.key === 'Enter' && rename()}
      />
      <Input
        aria-label={`Label of ${value}`}
        placeholder="Label"
        value={option.label ?? ''}
        onChange={(event) => set({ label: event.target.value || undefined })}
      />
      <Select
        aria-label={`Colour of ${value}`}
        className={clsx('rounded-md *:first:bg-transparent', enumTones[option.color ?? 'gray'])}
        value={option.color ?? 'gray'}
        choices={colorChoices}
        onChange={(color) => set({ color: color === 'gray' ? undefined : color })}
      />
      {isTaken && <FieldError>There is such a value already.</FieldError>}
    </div>
  );
}

/** The order, label and colour of each of an enum's values, and its name in the records. */
export function EnumOptions(props: PartProps<ValueDraft>): ReactNode {
  const { part, path, onChange } = props;
  const problem = useProblem(`${path}.enumOptions`);
  if (part.enumValues.length === 0) return null;
  return (
    <div className="flex flex-col gap-1.5">
      <ul aria-label="Order, labels and colours" className="flex flex-col gap-1.5">
        {part.enumValues.map((value, position) => (
          <li key={keyOf(part, value)} data-draggable className={clsx(draggableItem, 'flex gap-1')}>
            <DragHandle
              name={value}
              items={part.enumValues}
              position={position}
              onChange={(enumValues) => onChange({ enumValues })}
            />
            <OptionRow {...props} value={value} position={position} />
          </li>
        ))}
      </ul>
      <FieldError>{problem}</FieldError>
      <p className="text-xs text-muted">
        Renaming a value changes it in every record, and for programs that use the API. A label
        changes only what people see.
      </p>
    </div>
  );
}
