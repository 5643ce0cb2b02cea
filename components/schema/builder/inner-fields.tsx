import { Plus } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { fieldTypeOf } from '@/lib/core/schema/fields';
import { newUid } from '@/lib/core/schema/names';
import { Button } from '../../ui/button';
import { ListOrder } from '../../ui/list-order';
import { type DraftContext, holdsObject } from './abilities';
import { AddField, focusCard } from './add-field';
import { type FieldDraft, type KindDraft, newField } from './draft';
import type { FieldCardProps } from './field-card';
import type { FieldProps } from './field-settings';
import { Columns, ProblemAt, TextRow } from './rows';

/** An inner field has the same card as any other, and that card holds these forms. */
type Card = (props: FieldCardProps) => ReactNode;

interface ListProps<Part> {
  parts: Part[];
  path: string;
  context: DraftContext;
  Card: Card;
  onChange(parts: Part[]): void;
}

function FieldList({ parts, path, context, Card, onChange }: ListProps<FieldDraft>): ReactNode {
  const [opened, setOpened] = useState<string[]>([]);
  return (
    <div className="flex flex-col gap-2">
      <ul className="divide-y overflow-hidden rounded-lg border bg-surface empty:hidden">
        {parts.map((field, position) => (
          <Card
            key={field.uid}
            {...{ context, position }}
            part={field}
            siblings={parts}
            path={`${path}.${position}`}
            open={opened.includes(field.uid)}
            onOpenChange={(open) =>
              setOpened(open ? [...opened, field.uid] : opened.filter((uid) => uid !== field.uid))
            }
            onChange={(change) => onChange(parts.with(position, { ...field, ...change }))}
            onReorder={onChange}
          />
        ))}
      </ul>
      <ProblemAt path={path} />
      <AddField
        label="Add inner field"
        onAdd={(type) => {
          const field = { ...newField(type), isInner: true };
          onChange([...parts, field]);
          setOpened([field.uid]);
          focusCard(field.uid);
        }}
      />
    </div>
  );
}

function KindList({ parts, path, onChange, ...shared }: ListProps<KindDraft>): ReactNode {
  const add = (): void => {
    const uid = newUid();
    onChange([...parts, { uid, name: '', displayName: '', description: '', fields: [] }]);
    focusCard(uid);
  };
  return (
    <div className="flex flex-col gap-3">
      {parts.map((kind, position) => {
        const set = (change: Partial<KindDraft>): void =>
          onChange(parts.with(position, { ...kind, ...change }));
        const title = `Kind of block ${position + 1}`;
        return (
          <div
            key={kind.uid}
            role="group"
            aria-label={title}
            data-field={kind.uid}
            className="flex flex-col gap-3 border-l-2 pl-3"
          >
            <div className="flex items-center justify-between font-medium">
              <span className="truncate">{kind.displayName || kind.name || title}</span>
              <ListOrder name={kind.name || title} items={parts} {...{ position, onChange }} />
            </div>
            <Columns>
              <TextRow
                label="Block name"
                path={`${path}.${position}.name`}
                placeholder="hero"
                hint="Each such block has it as its _type."
                value={kind.name}
                onChange={(name) => set({ name })}
              />
              <TextRow
                label="Block label"
                path={`${path}.${position}.displayName`}
                placeholder={kind.name}
                value={kind.displayName}
                onChange={(displayName) => set({ displayName })}
              />
            </Columns>
            <FieldList
              {...shared}
              parts={kind.fields}
              path={`${path}.${position}.fields`}
              onChange={(fields) => set({ fields })}
            />
          </div>
        );
      })}
      <ProblemAt path={path} />
      <Button icon={Plus} className="self-start" onClick={add}>
        Add kind of block
      </Button>
    </div>
  );
}

/** The fields of an object, or the kinds of blocks. Nothing for any other type. */
export function InnerFields({
  part,
  path,
  context,
  Card,
  onChange,
}: FieldProps & { Card: Card }): ReactNode {
  const { holds } = fieldTypeOf(part);
  if (holdsObject(part)) {
    return (
      <FieldList
        {...{ context, Card }}
        parts={part.fields ?? []}
        path={holds ? `${path}.fields` : `${path}.items.fields`}
        onChange={(fields) => onChange({ fields })}
      />
    );
  }
  return (
    holds && (
      <KindList
        {...{ context, Card }}
        parts={part.kinds ?? []}
        path={`${path}.blocks`}
        onChange={(kinds) => onChange({ kinds })}
      />
    )
  );
}
