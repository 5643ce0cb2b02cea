import type { ReactNode } from 'react';
import { fieldTypeNames, fieldTypes } from '@/lib/core/schema/fields';
import { controlsOf } from '../../fields';
import { CheckRow } from '../../ui/inputs';
import { valueDraft, type ValueDraft } from './draft';
import { EnumOptions } from './enum-options';
import { EnumValues } from './enum-values';
import { FormatForm } from './format-form';
import { type PartProps, SelectRow, TextRow } from './rows';
import { RulesForm } from './rules-form';

export const typeChoices = fieldTypeNames.map((type) => ({
  value: type,
  label: controlsOf(type).label,
}));

const itemChoices = [
  ...typeChoices.filter(({ value }) => !fieldTypes[value].itemRefusal),
  { value: 'any', label: 'Anything' },
] as const;

function ItemsForm({ part, path, onChange }: PartProps<ValueDraft>): ReactNode {
  const hasKinds = fieldTypes[part.type].holds !== undefined;
  const items = hasKinds ? null : part.items;
  return (
    <>
      <div className="grid gap-4 sm:grid-cols-3">
        {!hasKinds && (
          <SelectRow
            label="Item type"
            path={`${path}.items.type`}
            value={items?.type ?? 'any'}
            choices={itemChoices}
            onChange={(type) =>
              onChange({
                items: type === 'any' ? null : { ...(items ?? valueDraft({ type })), type },
              })
            }
          />
        )}
        <TextRow
          label="Fewest items"
          path={`${path}.minItems`}
          value={part.minItems}
          onChange={(minItems) => onChange({ minItems })}
        />
        <TextRow
          label="Most items"
          path={`${path}.maxItems`}
          value={part.maxItems}
          onChange={(maxItems) => onChange({ maxItems })}
        />
      </div>
      {!hasKinds && (
        <CheckRow
          label="No item twice"
          checked={part.uniqueItems}
          onChange={(uniqueItems) => onChange({ uniqueItems })}
        />
      )}
      {items && (
        <div className="flex flex-col gap-4 border-l-2 pl-4 empty:hidden">
          <ItemForm
            part={items}
            path={`${path}.items`}
            onChange={(change) => onChange({ items: { ...items, ...change } })}
          />
        </div>
      )}
    </>
  );
}

function ItemForm(props: PartProps<ValueDraft>): ReactNode {
  return (
    <>
      <TypeOptions {...props} />
      <RulesForm {...props} title="Rules for each item" />
    </>
  );
}

/** What a type needs besides its name: an enum's values, a number's format, an array's items. */
export function TypeOptions(props: PartProps<ValueDraft>): ReactNode {
  const { enumerated, list, numeric } = fieldTypes[props.part.type];
  if (enumerated)
    return (
      <>
        <EnumValues {...props} />
        <EnumOptions {...props} />
      </>
    );
  if (numeric) return <FormatForm {...props} />;
  return list && <ItemsForm {...props} />;
}
