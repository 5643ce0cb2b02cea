import type { RollupFunction, ValueOptions } from '../../schema/definition';
import { fieldTypes } from '../../schema/fields';
import type { FieldType } from '../../schema/fields/field-type';
import type { Field, Relation } from '../../schema/model';
import { plainField } from '../../schema/plain-field';
import { everything, type Filter } from '../filter';
import type { DatePart } from './date-parts';

/**
 * How a value that no column holds is worked out when it is read. A `Field` that has one can stand
 * wherever a column can: in a filter, an order, a cursor or a selection. `of` may be derived too.
 * The reader's rules are already in `on` and `where`.
 */
export type Derived =
  /** Null on the records that do not match. */
  | { kind: 'when'; on: Filter; of: Field }
  /** A value of the one related record, if that matches. */
  | { kind: 'related'; relation: Relation; where: Filter; of: Field }
  /** One value for all the related records that match. Nulls are left out. */
  | { kind: 'rollup'; relation: Relation; where: Filter; function: RollupFunction; of: Field }
  /** A value inside JSON. Null where there is none, or where it is not of the field's type. */
  | { kind: 'path'; keys: string[]; of: Field }
  /** Whether an item of a list matches. `where` is about `itemColumn`, not about the record. */
  | { kind: 'some'; where: Filter; of: Field }
  /** The period that a date or time falls in, as text that sorts in order of time. */
  | { kind: 'part'; part: DatePart; zone: string; of: Field }
  /** How well a text matches the words of a search, as a whole number. */
  | { kind: 'relevance'; words: string[]; weight: number; of: Field }
  /** The first of some stored values that is not null: a translation, then its fallbacks. */
  | { kind: 'first'; terms: Field[] }
  /** The sum of some whole numbers, in which null counts as 0. */
  | { kind: 'total'; terms: Field[] };

export type DerivedOf<Kind extends Derived['kind']> = Extract<Derived, { kind: Kind }>;

interface Identity {
  /** Its key in a row. It must differ from that of every other field in the same selection. */
  name: string;
  /** The same for the same value in the next request, since a cursor holds it. */
  uid: string;
  options: ValueOptions;
  type?: FieldType;
}

export function derivedField(derived: Derived, identity: Identity): Field {
  const { name, uid, options, type = fieldTypes[options.type] } = identity;
  const field = plainField(name, uid, options, type);
  return { ...field, definition: { ...field.definition, sortable: true }, derived };
}

export function shownWhen(on: Filter, of: Field): Field {
  return on === everything ? of : derivedField({ kind: 'when', on, of }, of);
}

export function relatedValue(relation: Relation, where: Filter, of: Field): Field {
  const identity = { name: `${relation.name}.${of.name}`, uid: `${uidOf(relation)}.${of.uid}` };
  return derivedField({ kind: 'related', relation, where, of }, { ...of, ...identity });
}

/** What a rollup's values are. A sum or an average of whole ids is an ordinary number. */
export function rollupOptions(fn: RollupFunction, of: Field): Pick<Identity, 'options' | 'type'> {
  if (fn === 'min' || fn === 'max') return { options: of.options, type: of.type };
  return { options: { type: fn !== 'count' && of.type.exact ? 'decimal' : 'number' } };
}

export function rollupValue(
  relation: Relation,
  where: Filter,
  fn: RollupFunction = 'count',
  of = relation.target.id,
): Field {
  const isPlainCount = fn === 'count' && of === relation.target.id;
  const name = `${relation.name}._${fn}${isPlainCount ? '' : `.${of.name}`}`;
  return derivedField(
    { kind: 'rollup', relation, where, function: fn, of },
    { name, uid: `${uidOf(relation)}._${fn}.${of.uid}`, ...rollupOptions(fn, of) },
  );
}

const uidOf = ({ link, forward }: Relation): string => `${forward ? '' : '<'}${link.field.uid}`;

/** The fields of the same record that a value is made from, and the conditions on that record. */
export function inputsOf(derived: Derived): { fields: Field[]; filters: Filter[] } {
  if ('terms' in derived) return { fields: derived.terms, filters: [] };
  if ('relation' in derived) return { fields: [], filters: [] };
  return { fields: [derived.of], filters: derived.kind === 'when' ? [derived.on] : [] };
}
