import { clsx } from 'clsx';
import { ChevronRight } from 'lucide-react';
import { createElement, type ReactNode, use, useId } from 'react';
import { fieldTypeOf } from '@/lib/core/schema/fields';
import { isBuiltInField, systemFieldNames } from '@/lib/core/schema/names';
import { namedAsTyped } from '../../data/naming';
import { controlsOf } from '../../fields';
import { IconButton } from '../../ui/button';
import { DragHandle, draggableItem } from '../../ui/drag-handle';
import { FieldError } from '../../ui/form-row';
import { Input, Select } from '../../ui/inputs';
import { ListOrder } from '../../ui/list-order';
import { abilitiesOf } from './abilities';
import { type FieldDraft, noDefault } from './draft';
import { type FieldProps, FieldSettings, properties } from './field-settings';
import { InnerFields } from './inner-fields';
import { ProblemsContext } from './rows';
import { typeChoices } from './value-form';

/** Searchable text that becomes a relation must not start to search the related records unasked. */
function retyped(field: FieldDraft, type: FieldDraft['type']): Partial<FieldDraft> {
  const searchable = field.searchable && !fieldTypeOf({ type }).relational;
  return { type, defaultValue: noDefault, searchable };
}

function summaryOf({ part: field, context }: FieldProps): string[] {
  const can = abilitiesOf(field);
  const { target } = field.relation;
  const related = target === context.draft.uid ? context.draft : context.schema.byUid(target);
  return [
    fieldTypeOf(field).relational && related && `→ ${related.name}`,
    field.formula ? 'Formula' : can.generation && field.generation && 'Generated',
    field.rollup && 'Rollup',
    field.access && 'Restricted',
    ...properties.map(({ name, label }) => can[name] && field[name] && label),
  ].filter((word) => typeof word === 'string');
}

export interface FieldCardProps extends FieldProps {
  /** The list that it is in. */
  siblings: FieldDraft[];
  position: number;
  open: boolean;
  onOpenChange(open: boolean): void;
  onReorder(fields: FieldDraft[]): void;
}

export function FieldCard(props: FieldCardProps): ReactNode {
  const { part: field, path, context, position, open, onChange, siblings: fields } = props;
  const problemId = useId();
  const problems = use(ProblemsContext);
  const isBuiltIn = isBuiltInField(context.draft.uid, field.uid);
  const name = field.name || `field ${position + 1}`;

  const taken = [...systemFieldNames, ...fields.map((each) => each.name)];
  const settleName = (): void => {
    const named = namedAsTyped(field, 'field', taken);
    if (named.name !== field.name) onChange(named);
  };

  // The settings show the problems that they have an input for, but only while they are open.
  const own = ['', '.name', '.type', '.uid'].map((inner) => problems.get(path + inner));
  const hidden = open ? undefined : [...problems].find(([at]) => at.startsWith(`${path}.`))?.[1];
  const problem = own.find(Boolean) ?? hidden;

  return (
    <li data-draggable className={draggableItem}>
      <div
        role="group"
        aria-label={`${field.isInner ? 'Inner field' : 'Field'} ${position + 1}`}
        data-field={field.uid}
      >
        <div data-form-row className="flex flex-wrap items-center gap-1.5 p-2">
          <span className="-mr-1.5 flex">
            <DragHandle name={name} items={fields} position={position} onChange={props.onReorder} />
          </span>
          <IconButton
            icon={ChevronRight}
            label={`Settings of ${name}`}
            aria-expanded={open}
            className="*:transition-transform aria-expanded:*:rotate-90"
            onClick={() => props.onOpenChange(!open)}
          />
          <Input
            aria-label="Field name"
            aria-invalid={problems.has(`${path}.name`) || undefined}
            aria-describedby={problem && problemId}
            placeholder="Name or label"
            spellCheck={false}
            autoCapitalize="off"
            disabled={isBuiltIn}
            className="font-medium max-sm:w-[calc(100%-4rem)] sm:w-52"
            value={field.name}
            onChange={(event) => onChange({ name: event.target.value })}
            onBlur={settleName}
          />
          <span className="relative max-sm:ml-15.5 max-sm:flex-1 sm:w-40">
            {createElement(controlsOf(field.type).icon, {
              className: 'pointer-events-none absolute top-2.25 left-2.5 z-10 size-3.5 text-muted',
            })}
            <Select
              aria-label="Type"
              disabled={isBuiltIn}
              className="*:first:pl-8"
              value={field.type}
              choices={typeChoices}
              onChange={(type) => onChange(retyped(field, type))}
            />
          </span>
          <span className="hidden w-0 flex-1 truncate pl-1.5 text-xs text-muted sm:block">
            {(isBuiltIn ? ['Built in', ...summaryOf(props)] : summaryOf(props)).join(' · ')}
          </span>
          <ListOrder
            name={name}
            items={fields}
            position={position}
            permanent={isBuiltIn}
            onChange={props.onReorder}
          />
          <div className={clsx('w-full pl-15.5', !problem && 'hidden')}>
            <FieldError id={problemId}>{problem}</FieldError>
          </div>
        </div>
        {open && (
          <fieldset
            disabled={isBuiltIn}
            className={clsx(
              'flex min-w-0 flex-col gap-4 border-t bg-canvas p-4',
              !field.isInner && 'sm:pl-17.5',
            )}
          >
            <FieldSettings {...props}>
              <InnerFields {...props} Card={FieldCard} />
            </FieldSettings>
          </fieldset>
        )}
      </div>
    </li>
  );
}
