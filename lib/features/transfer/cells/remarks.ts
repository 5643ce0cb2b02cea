import { type ColumnChoice, columnChoiceFor, type TableChoice } from '../options';
import { placeLabel, type Proposal, type Warn } from '../source';
import type { Grid } from '../../../core/cells/cell';
import type { Tally } from './tally';

/** One column of a grid, once all its cells have been seen. */
export interface Surveyed {
  grid: Pick<Grid, 'table' | 'delimiter'>;
  name: string;
  tally: Tally;
  chosen: ColumnChoice;
  warn: Warn;
}

/** A column's own choices, over those of its table. */
export function chosenFor(choice: TableChoice, column: string): ColumnChoice {
  const { dateOrder, decimal, shortYears, nulls } = choice;
  return { dateOrder, decimal, shortYears, nulls, ...columnChoiceFor(choice, column) };
}

export function note(
  { grid: { table }, name: column, warn }: Surveyed,
  row: number,
  remark: string,
  better?: Pick<Proposal, 'label' | 'choices'>,
): void {
  warn(`${placeLabel({ table, row, column })}: ${remark}`, better && { table, column, ...better });
}
