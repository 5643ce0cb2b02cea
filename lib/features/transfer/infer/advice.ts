import { quote } from '../../../core/errors';
import type { FieldInput } from '../../../core/schema/definition';
import { fieldTypes } from '../../../core/schema/fields';
import type { Warn } from '../source';
import type { Destination } from './destination';
import { allAre } from './kinds';
import type { Column, Table } from './profile';

const subject = ({ name }: Column, table: Table): string =>
  `${quote(name)} of ${quote(table.name)}`;

/** Where the type that keeps every value is not the most useful one, proposes the other. */
export function adviseOnTimes(table: Table, column: Column, warn: Warn): void {
  if (column.choice.type) return;
  const about = { table: table.name, column: column.name };
  if (allAre(column.kinds, 'datetime') && !column.hasClock) {
    warn(
      `${subject(column, table)} has only midnights, which are kept as times and show as the day before west of their zone. The type date keeps the day.`,
      { ...about, label: 'Read as dates, since every time is midnight', choices: { type: 'date' } },
    );
  } else if (column.kinds.has('fineTime') && allAre(column.kinds, 'datetime', 'fineTime')) {
    warn(
      `${subject(column, table)} has times finer than a millisecond, so it is text. The type datetime converts it, and drops those digits.`,
      { ...about, label: 'Read as times, to the millisecond', choices: { type: 'datetime' } },
    );
  }
}

export function warnOfCutTimes(
  table: Table,
  column: Column,
  { type }: FieldInput,
  warn: Warn,
): void {
  if (!column.kinds.has('fineTime') || fieldTypes[type].cell !== 'datetime') return;
  warn(
    `${subject(column, table)} has times finer than a millisecond, whose last digits are dropped.`,
  );
}

/** `isReferredTo` says that relations need the key to stay one. */
export function adviseOnKey({ table, key }: Destination, isReferredTo: boolean, warn: Warn): void {
  if (!key) return;
  const field = `source_${key.name.replace(/\W/g, '').replace(/^_+/, '') || 'id'}`;
  const proposal = {
    table: table.name,
    column: key.name,
    label: 'Keep as a plain field, and give every record a new id',
    choices: { field },
  };
  const tell = (problem: string): void =>
    warn(
      `${subject(key, table)} ${problem}. To keep it as a plain field, choose the field ${field}.`,
      isReferredTo || key.choice.field ? undefined : proposal,
    );
  const missing = table.rowCount - key.filled;
  if (key.keys?.hasRepeats()) tell('has a value more than once, and each repeat is a bad row');
  else if (missing > 0)
    tell(`is empty in ${missing} of its rows, which get ids that are not from the file`);
}

/** Airtable, JSON:API, GeoJSON and Elasticsearch put a record's values in one member. */
export function adviseOnEnvelope(table: Table, warn: Warn): void {
  const columns = [...table.columns.values()];
  const envelope = columns.find(
    ({ name, kinds, filled }) =>
      /^(fields|attributes|properties|_source)$/.test(name) &&
      allAre(kinds, 'object') &&
      filled === table.rowCount,
  );
  const isAbout = ({ name }: Column): boolean =>
    /^(_.*|id|pk|model|type|createdTime|commentCount|geometry|links|relationships)$/.test(name);
  if (
    !envelope ||
    table.choice.unwrap ||
    !columns.every((each) => each === envelope || isAbout(each))
  )
    return;
  warn(
    `${subject(envelope, table)} is one JSON field. The choice unwrap makes columns of its members.`,
    {
      table: table.name,
      label: `Make columns of what is in ${envelope.name}`,
      choices: { unwrap: envelope.name },
    },
  );
}
