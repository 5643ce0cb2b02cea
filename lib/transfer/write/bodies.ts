import { isSnaplineError, SnaplineError } from '../../errors';
import { own } from '../../json/value';
import type { Field, Resource } from '../../schema/model';
import type { Mapping } from '../infer/definition';
import { holdsLongNumber, scalarText } from '../infer/kinds';
import { type Batch, rowLabel } from '../source';

/** A row of the file as the body of a write. */
export interface RowBody {
  /** The row's position in its table. */
  index: number;
  body: Record<string, unknown>;
}

/** The two changes that keep a value which its field would refuse. Validation sees to the rest. */
function fitted(field: Field | undefined, value: unknown): unknown {
  if (field?.type.textual) {
    const asText = (item: unknown): unknown => scalarText(item) ?? item;
    return field.relation && Array.isArray(value) ? value.map(asText) : asText(value);
  }
  const isJson = field?.type.column === 'jsonb';
  return isJson && holdsLongNumber(value) ? JSON.parse(JSON.stringify(value)) : value;
}

export function bodiesOf({ start, rows }: Batch, resource: Resource, mapping: Mapping): RowBody[] {
  return rows.map((row, position) => {
    const body: Record<string, unknown> = {};
    for (const [column, name] of mapping) {
      const value = own(row, column);
      if (value !== undefined) body[name] = fitted(resource.fieldsByName.get(name), value);
    }
    return { index: start + position, body };
  });
}

/** Runs a write of these rows, and makes its refusal name the table and the row of the file. */
export async function namingRows(
  table: string,
  rows: RowBody[],
  write: () => Promise<unknown>,
): Promise<void> {
  if (rows.length === 0) return;
  try {
    await write();
  } catch (error) {
    if (!isSnaplineError(error)) throw error;
    const inTable = (position = rows.length === 1 ? 0 : -1): number | undefined =>
      rows[position]?.index;
    const index = inTable(error.options.index);
    const first = rows[0]?.index ?? 0;
    const label =
      index === undefined ? `${rowLabel(table, first)} or later` : rowLabel(table, index);
    const reason = error.message
      .replace(/^Record at index \d+: /, '')
      .replace(/ Other records with problems: \d+\.$/, '');
    const details = error.options.details?.map((each) => ({ ...each, index: inTable(each.index) }));
    throw new SnaplineError(error.code, `${label}: ${reason}`, {
      ...error.options,
      details,
      index,
    });
  }
}
