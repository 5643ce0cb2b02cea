import { Lock, Sigma, SquareFunction } from 'lucide-react';
import type { ReactNode } from 'react';
import type { FieldTypeName } from '@/lib/core/schema/definition';
import { MenuItem, MenuSeparator } from '../../ui/menu';
import { Section } from '../../ui/section';
import type { DraftContext } from './abilities';
import { type Origin, withOrigin } from './computed-form';
import { AddField, focusCard } from './add-field';
import { type FieldDraft, newField } from './draft';
import { FieldCard } from './field-card';
import { ProblemAt } from './rows';

const computed = [
  {
    origin: 'formula',
    icon: SquareFunction,
    label: 'Formula',
    hint: 'Worked out from other fields',
  },
  { origin: 'rollup', icon: Sigma, label: 'Rollup', hint: 'Counts or adds up related records' },
] as const;

interface FieldsSectionProps {
  context: DraftContext;
  /** The uids of the fields whose settings are open. */
  opened: string[];
  onOpen(uids: string[]): void;
  onChange(fields: FieldDraft[]): void;
}

export function FieldsSection({
  context,
  opened,
  onOpen,
  onChange,
}: FieldsSectionProps): ReactNode {
  const { fields } = context.draft;
  const add = (type: FieldTypeName, origin?: Origin): void => {
    const field = { ...newField(type), ...(origin && withOrigin(origin, context)) };
    onChange([...fields, field]);
    onOpen([field.uid]);
    focusCard(field.uid);
  };

  return (
    <Section title="Fields" lead="Each field is a typed column of the table.">
      <ul className="divide-y overflow-hidden rounded-lg border">
        <li className="flex items-center gap-3 bg-canvas px-3.75 py-2 sm:gap-10 text-muted">
          <Lock className="size-3.5" />
          Every record has id, created_at and updated_at.
        </li>
        {fields.map((field, position) => (
          <FieldCard
            key={field.uid}
            part={field}
            siblings={fields}
            path={`fields.${position}`}
            position={position}
            context={context}
            open={opened.includes(field.uid)}
            onOpenChange={(open) =>
              onOpen(open ? [...opened, field.uid] : opened.filter((uid) => uid !== field.uid))
            }
            onChange={(change) => onChange(fields.with(position, { ...field, ...change }))}
            onReorder={onChange}
          />
        ))}
      </ul>
      <ProblemAt path="fields" />
      <AddField label="Add field" onAdd={add}>
        <MenuSeparator />
        {computed.map(({ origin, icon, label, hint }) => (
          <MenuItem key={origin} icon={icon} onSelect={() => add('decimal', origin)}>
            <span className="w-24">{label}</span> <span className="text-xs text-muted">{hint}</span>
          </MenuItem>
        ))}
      </AddField>
    </Section>
  );
}
