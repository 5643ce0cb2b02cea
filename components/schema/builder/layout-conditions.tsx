import { Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { fieldTypeOf } from '@/lib/core/schema/fields';
import {
  conditionOperators,
  type LayoutCondition,
  takesValues,
} from '@/lib/core/schema/form-layout';
import { Button } from '../../ui/button';
import { CheckRow, Select } from '../../ui/inputs';
import { ListOrder } from '../../ui/list-order';
import type { FieldDraft } from './draft';
import { EnumValues } from './enum-values';
import { fieldChoices } from './rows';

const operatorLabels = {
  in: 'is',
  nin: 'is not',
  is_null: 'is empty',
  is_not_null: 'is not empty',
};

function hasPlainValues(field: FieldDraft): boolean {
  const { structured, relationOf } = fieldTypeOf(field);
  return !structured && !relationOf;
}

const testOf = (source: FieldDraft): Omit<LayoutCondition, 'field'> => ({
  when: source.uid,
  operator: hasPlainValues(source) ? 'in' : 'is_not_null',
  values: [],
});

function Values(props: {
  source: FieldDraft;
  values: string[];
  onChange(values: string[]): void;
}): ReactNode {
  const { source, values, onChange } = props;
  const { enumerated, flag } = fieldTypeOf(source);
  if (!enumerated && !flag) {
    return (
      <EnumValues
        part={{ ...source, enumValues: values }}
        path="layout"
        onChange={({ enumValues = [] }) => onChange(enumValues)}
      />
    );
  }
  // A value that the field has lost stays on show, to be unticked.
  const options = new Set([...(flag ? ['true', 'false'] : source.enumValues), ...values]);
  return (
    <div className="flex flex-wrap gap-x-4 gap-y-1">
      {[...options].map((option) => (
        <CheckRow
          key={option}
          label={option}
          checked={values.includes(option)}
          onChange={(on) =>
            onChange(on ? [...values, option] : values.filter((each) => each !== option))
          }
        />
      ))}
    </div>
  );
}

interface LayoutConditionsProps {
  fields: FieldDraft[];
  conditions: LayoutCondition[];
  onChange(conditions: LayoutCondition[]): void;
}

export function LayoutConditions({
  fields,
  conditions,
  onChange,
}: LayoutConditionsProps): ReactNode {
  const find = (uid: string): FieldDraft | undefined => fields.find((field) => field.uid === uid);
  const [first, last] = [fields[0], fields.at(-1)];
  const draw = (condition: LayoutCondition, position: number): ReactNode => {
    const source = find(condition.when);
    if (!source || !find(condition.field)) return null;
    const change = (next: Partial<LayoutCondition>): void =>
      onChange(conditions.with(position, { ...condition, ...next }));
    const operators = conditionOperators.filter(
      (each) => hasPlainValues(source) || !takesValues(each) || each === condition.operator,
    );
    return (
      <div
        key={position}
        role="group"
        aria-label={`Condition ${position + 1}`}
        className="flex items-start gap-2 rounded-lg border p-2"
      >
        <div className="flex min-w-0 flex-1 flex-wrap items-center gap-2">
          Show
          <Select
            aria-label="Field to show"
            className="w-36"
            value={condition.field}
            choices={fieldChoices(fields)}
            onChange={(field) => change({ field })}
          />
          only when
          <Select
            aria-label="Field that decides"
            className="w-36"
            value={source.uid}
            choices={fieldChoices(fields)}
            onChange={(uid) => change(testOf(find(uid) ?? source))}
          />
          <Select
            aria-label="Test"
            className="w-32"
            value={condition.operator}
            choices={operators.map((value) => ({ value, label: operatorLabels[value] }))}
            onChange={(operator) => change({ operator })}
          />
          {takesValues(condition.operator) && (
            <Values
              source={source}
              values={(condition.values ?? []).map(String)}
              onChange={(values) => change({ values })}
            />
          )}
        </div>
        <ListOrder
          unordered
          name={`condition ${position + 1}`}
          items={conditions}
          position={position}
          onChange={onChange}
        />
      </div>
    );
  };
  return (
    <>
      {conditions.map(draw)}
      {first && last && first !== last && (
        <Button
          icon={Plus}
          className="self-start"
          onClick={() => onChange([...conditions, { field: last.uid, ...testOf(first) }])}
        >
          Show a field only when…
        </Button>
      )}
    </>
  );
}
