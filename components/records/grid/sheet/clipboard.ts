import { z } from 'zod';
import { isPlainObject, own } from '@/lib/core/json/value';
import { type Field, keysIn, type Relation, type Row } from '@/lib/core/schema/model';
import { recordLabel } from '../../../data/labels';
import { toLocalText } from '../../../fields/local-time';
import { relatedPerRow } from '../../list/grid-cell';
import { formatTable, parseTable } from './table-text';

const ownType = 'application/x-snapline-cells';

const cellShape = z.object({
  text: z.string(),
  /** From a grid: the value itself, which a column of the same `kind` takes in place of the text. */
  exact: z.object({ kind: z.string(), value: z.json() }).optional(),
});
export type ClipboardCell = z.infer<typeof cellShape>;

export function kindOf({ relation, type }: Field): string {
  if (!relation) return `${type.cell}${type.list ? ' list' : ''}`;
  return [relation.target.uid, relation.link.key.uid, relation.forward, relation.many].join(' ');
}

function relatedCell(row: Row, field: Field, relation: Relation): ClipboardCell {
  const records = [own(row, relation.name)]
    .flat()
    .filter((item): item is Row => isPlainObject(item));
  const names = records.map((record) => recordLabel(relation.target, record));
  const replacesKeys = relation.name === field.name && records.length > 0;
  // A row holds only the first of many records. The dots keep a paste from taking them for all.
  if (replacesKeys && records.length >= relatedPerRow) return { text: [...names, '…'].join('; ') };

  const key = relation.forward ? relation.link.key : relation.target.id;
  const keys = keysIn(
    replacesKeys ? records.map((record) => own(record, key.name) ?? null) : own(row, field.name),
  );
  const items = names.length === keys.length ? names : keys.map((each) => `#${each}`);
  const quoted = items.map((item) =>
    relation.many && /[,;|"]/.test(item) ? JSON.stringify(item) : item,
  );
  return {
    text: quoted.join('; '),
    exact: { kind: kindOf(field), value: relation.many ? keys : (keys[0] ?? null) },
  };
}

export function copiedCell(row: Row, field: Field): ClipboardCell {
  if (field.relation) return relatedCell(row, field, field.relation);
  const value = own(row, field.name) ?? null;
  const exact = { kind: kindOf(field), value };
  if (value === null) return { text: '', exact };
  if (field.type.cell === 'datetime' && typeof value === 'string') {
    return { text: toLocalText(value).replace('T', ' '), exact };
  }
  return { text: typeof value === 'object' ? JSON.stringify(value) : String(value), exact };
}

export function writeClipboard(clipboard: DataTransfer, table: ClipboardCell[][]): void {
  clipboard.setData('text/plain', formatTable(table.map((cells) => cells.map(({ text }) => text))));
  clipboard.setData(ownType, JSON.stringify(table));
}

/** No rows if it holds no text. */
export function readClipboard(clipboard: DataTransfer): ClipboardCell[][] {
  try {
    return z.array(z.array(cellShape).min(1)).parse(JSON.parse(clipboard.getData(ownType)));
  } catch {
    const plain = clipboard.getData('text/plain');
    return plain ? parseTable(plain).map((cells) => cells.map((text) => ({ text }))) : [];
  }
}
