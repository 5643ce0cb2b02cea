import type { LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Json } from '@/lib/core/json/value';
import type { Operator } from '@/lib/core/query/operators';
import type { ValueOptions } from '@/lib/core/schema/definition';
import { type Field, isNullable, type Resource, type Structure } from '@/lib/core/schema/model';
import { fieldLabel } from '../../data/labels';
import { withoutRules } from '../../data/value-text';
import type { InputLinks } from '../../ui/form-row';

/** The records that a relation's keys stand for. */
export interface RelationTarget {
  resource: Resource;
  key: Field;
  many: boolean;
  /** The order of the keys is stored. */
  ordered?: boolean;
}

/** What controls know of a value: it may be a field's, an array's item, a default or a filter's. */
export interface Shape {
  label: string;
  options: ValueOptions;
  nullable: boolean;
  contentType?: string;
  /** What the value will be if it is left empty. */
  placeholder?: string;
  target?: RelationTarget;
  structure?: Structure;
  /** The value is looked for, not stored: its order means nothing, and nobody invents one. */
  inFilter?: boolean;
  /** An editor that loads late takes the focus when it arrives. */
  takesFocus?: boolean;
}

export interface CellProps {
  shape: Shape;
  /** Never null: the caller draws that. */
  value: Json;
}

/** Messages by their path inside a value, such as `2.title`. */
export type InnerProblems = Readonly<Record<string, string>>;

/** A draft is what is in the inputs. It may be invalid, and is JSON so that it can be kept. */
export interface EditorProps {
  shape: Shape;
  draft: Json;
  links: InputLinks;
  problems?: InnerProblems;
  onChange(draft: Json): void;
}

export interface FilterOperator {
  operator: Operator;
  label: string;
  /** The value that it takes, when that is not one of the field's own. */
  operand?(shape: Shape): Shape;
}

/** Everything that the console knows about one field type. */
export interface FieldControls {
  label: string;
  hint: string;
  icon: LucideIcon;
  /** Cells are right-aligned. */
  numeric?: boolean;
  /** Its draft is free text, so typing on a cell starts an edit. */
  typed?: boolean;
  /** Its cell spells the stored text in another way, so a list shows its items as cells too. */
  reformatsText?: boolean;
  /** It is edited only in a record's own form: not in a cell, nor for many records at once. */
  needsForm?: boolean;
  /** A new field is sortable and searchable, where its type allows it, unless this says otherwise. */
  defaults?: { sortable?: boolean; searchable?: boolean };
  /** All of a value as text, for the types that a cell may cut short. */
  wholeText?(value: Json): string;
  Cell(props: CellProps): ReactNode;
  Editor(props: EditorProps): ReactNode;
  toDraft(value: Json, shape: Shape): Json;
  /** The value for the schema's checks, null for none, or the `Problem` with the draft. */
  fromDraft(draft: Json, shape: Shape): unknown;
  operators(shape: Shape): FilterOperator[];
}

export function shapeOf(field: Field): Shape {
  const { relation } = field;
  const target = relation && {
    resource: relation.target,
    key: relation.forward ? relation.link.key : relation.target.id,
    many: relation.many,
    ordered: field.storage === 'links',
  };
  return {
    label: fieldLabel(field),
    options: field.definition,
    nullable: isNullable(field),
    contentType: field.definition.contentType,
    target: target ?? undefined,
    structure: field.structure,
  };
}

/** The draft of a type that is edited as text. */
export function textDraft(value: Json): string {
  return value === null ? '' : String(value);
}

export function trimmedOrNull(draft: Json): string | null {
  return textDraft(draft).trim() || null;
}

export const presence: FilterOperator[] = [
  { operator: 'is_null', label: 'is not set' },
  { operator: 'is_not_null', label: 'is set' },
];

export const equality: FilterOperator[] = [
  { operator: 'eq', label: 'is' },
  { operator: 'neq', label: 'is not' },
];

function listOf(shape: Shape): Shape {
  return {
    ...shape,
    options: { type: 'array', items: withoutRules(shape.options), uniqueItems: true },
  };
}

export const membership: FilterOperator[] = [
  { operator: 'in', label: 'is any of', operand: listOf },
  { operator: 'nin', label: 'is none of', operand: listOf },
];

export const timeOrder: FilterOperator[] = [
  { operator: 'gte', label: 'is on or after' },
  { operator: 'gt', label: 'is after' },
  { operator: 'lte', label: 'is on or before' },
  { operator: 'lt', label: 'is before' },
];
