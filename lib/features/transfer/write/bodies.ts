import { own } from '../../../core/json/value';
import type { ValueOptions } from '../../../core/schema/definition';
import { fieldTypes } from '../../../core/schema/fields';
import type { Field, Resource } from '../../../core/schema/model';
import { Problem } from '../../../core/schema/problem';
import { readBoolean } from '../../../core/cells/words';
import { holdsLongNumber, scalarText } from '../infer/kinds';
import type { TablePlan } from '../plan';
import { type Batch, rowNumber } from '../source';
import type { RecordMatcher } from './upsert';

/** One table on its way into its resource. */
export interface Load {
  plan: TablePlan;
  resource: Resource;
  matcher: RecordMatcher | null;
  /** The resource is new, and takes rows by `prepareLoad`. */
  isQuick: boolean;
  /** For each field that a folded table fills, the lists by this table's key. */
  lists: Map<string, Map<string, unknown[]>>;
  updated: number;
  /** The positions of the bad rows. */
  skipped: Set<number>;
}

/** A row of the file as the body of a write. */
export interface RowBody {
  /** The row's position in its table. */
  index: number;
  /** What the file's reader calls the row. */
  row: number;
  body: Record<string, unknown>;
}

type Fit = (value: unknown) => unknown;

const asText: Fit = (item) => scalarText(item) ?? item;

const withDigitsAsText: Fit = (value) =>
  holdsLongNumber(value) ? JSON.parse(JSON.stringify(value)) : value;

/** A list in a cell does not say whether `7` is a number or text, so the field's items decide. */
function itemFit(items: ValueOptions): Fit {
  const type = fieldTypes[items.type];
  if (type.textual || type.cell === 'text') return asText;
  return (item) => {
    const flag =
      type.cell === 'boolean' && typeof item === 'string' ? readBoolean(item) : undefined;
    const parsed =
      flag ?? (typeof item === 'string' && !type.structured ? type.parseText?.(item, items) : item);
    return parsed === undefined || parsed instanceof Problem ? item : parsed;
  };
}

/** The few changes that keep a value which its field would refuse. Validation sees to the rest. */
function fitFor(field: Field | undefined, typeWasChosen: boolean): Fit {
  if (field?.type.textual) {
    return (value) => (field.relation && Array.isArray(value) ? value.map(asText) : asText(value));
  }
  if (field?.options.items && !field.relation) {
    const fit = itemFit(field.options.items);
    return (value) =>
      Array.isArray(value) ? value.map((item) => fit(withDigitsAsText(item))) : value;
  }
  if (field?.type.structured) {
    return withDigitsAsText;
  }
  if (!field || !typeWasChosen) return (value) => value;
  return (value) => {
    const parsed = typeof value === 'string' ? field.type.parseText?.(value, field.options) : value;
    return parsed === undefined || parsed instanceof Problem ? value : parsed;
  };
}

/** The rows of a batch that are not known to be bad. */
export function bodiesOf(batch: Batch, { plan, resource, lists, skipped }: Load): RowBody[] {
  const columns = plan.mapping.map(([column, name, member]) => {
    const typeWasChosen = plan.table.columns.get(column)?.choice.type !== undefined;
    const field = resource.fieldsByName.get(name);
    // A grid cannot leave a value out, so there an empty cell asks for a required field's default.
    const { required, defaultValue } = field?.definition ?? {};
    const omitsNull = batch.columns && required && defaultValue !== undefined;
    const inner = member && field?.definition.fields?.find((each) => each.name === member);
    return {
      column,
      name,
      member,
      omitsNull,
      fit: inner ? itemFit(inner) : fitFor(field, typeWasChosen),
    };
  });
  const bodies = batch.rows.map((row, position) => {
    const body: Record<string, unknown> = {};
    for (const { column, name, member, omitsNull, fit } of columns) {
      const value = own(row, column);
      if (member) body[name] = Object.assign(body[name] ?? {}, { [member]: fit(value ?? null) });
      else if (value !== undefined && !(value === null && omitsNull)) body[name] = fit(value);
    }
    for (const [name, byKey] of lists) {
      const keys = byKey.get(scalarText(body.id) ?? '') ?? [];
      body[name] = fitFor(resource.fieldsByName.get(name), false)(keys);
    }
    return { index: batch.start + position, row: rowNumber(batch, position), body };
  });
  return bodies.filter(({ index }) => !skipped.has(index));
}
