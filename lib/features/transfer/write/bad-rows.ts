import { isSnaplineError, quote, SnaplineError } from '../../../core/errors';
import { type ImportDetail, placeLabel } from '../source';
import type { Load, RowBody } from './bodies';

const mostInRefusal = 100;
const mostInReport = 1_000;

/** A write's refusal, and the rows that it was given. */
export class RowsRefused extends Error {
  constructor(
    readonly refusal: SnaplineError,
    readonly rows: RowBody[],
  ) {
    super(refusal.message, { cause: refusal });
  }
}

/** Runs a write of these rows, so that a refusal can be traced to the rows of the file. */
export async function onRows(rows: RowBody[], write: () => Promise<unknown>): Promise<void> {
  if (rows.length === 0) return;
  try {
    await write();
  } catch (error) {
    throw isSnaplineError(error) && error.status < 500 ? new RowsRefused(error, rows) : error;
  }
}

/** An `id` that repeats within the file may be no key at all, but what several lines share. */
function adviceOnKey({ plan }: Load, { options }: SnaplineError): string {
  const isOfId = options.details?.some(({ field, rule }) => field === 'id' && rule === 'unique');
  const [name = ''] = plan.mapping.find(([, field]) => field === 'id') ?? [];
  if (!isOfId || !plan.table.columns.get(name)?.keys?.hasRepeats()) return '';
  return ` If ${quote(name)} is not the key, choose another field for it in tables, such as source_id.`;
}

/** The bad rows of one import. Unless they are to be skipped, enough of them end it. */
export class BadRows {
  readonly details: ImportDetail[] = [];
  count = 0;
  private first: { refusal: SnaplineError; message: string; index: number } | null = null;

  constructor(private readonly areSkipped: boolean) {}

  /** Notes the rows that a refusal names. False when it names none. */
  note(load: Load, { refusal, rows }: RowsRefused): boolean {
    const table = load.plan.table.name;
    const named = rows[rows.length === 1 ? 0 : (refusal.options.index ?? -1)];
    if (!named) return false;
    const reason = refusal.message
      .replace(/^Record at index \d+: /, '')
      .replace(/ Other records with problems: \d+\.$/, '');
    const message = `${placeLabel({ table, row: named.row })}: ${reason}`;
    // A limit or a refusal of the caller that is not about a row's values would refuse every row.
    if (refusal.code === 'LIMIT_EXCEEDED' && !/cannot hold/.test(reason)) {
      throw new SnaplineError(refusal.code, message, refusal.options);
    }
    this.first ??= { refusal, message: message + adviceOnKey(load, refusal), index: named.index };

    const { details = [] } = refusal.options;
    const whole = {
      field: '',
      rule: refusal.code.toLowerCase(),
      message: reason,
      index: undefined,
    };
    for (const detail of details.length > 0 ? details : [whole]) {
      const { index, row } = rows[detail.index ?? -1] ?? named;
      const [column] = load.plan.mapping.find(([, field]) => field === detail.field) ?? [];
      if (this.details.length < mostInReport)
        this.details.push({ ...detail, table, row, column, index });
      if (!load.skipped.has(index)) this.count++;
      load.skipped.add(index);
    }
    if (this.count >= mostInRefusal) this.requireNone();
    return true;
  }

  requireNone(): void {
    if (!this.first || this.areSkipped) return;
    const { refusal, message, index } = this.first;
    const atLeast = this.count >= mostInRefusal ? 'at least ' : '';
    const others = ` Other bad rows: ${atLeast}${this.count - 1}. skipBadRows imports the rest.`;
    throw new SnaplineError(refusal.code, this.count > 1 ? message + others : message, {
      ...refusal.options,
      details: this.details.slice(0, mostInRefusal),
      index,
    });
  }
}
