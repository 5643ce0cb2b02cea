import { identifier, literal, objectName, tableOf } from '../../../storage/postgres/names';
import type { Session } from '../../../platform/database/session';
import type { Json } from '../../../core/json/value';
import type { Problems } from '../../../core/schema/diff';
import type { Move } from '../moves';
import type { Transition } from '../transition';
import { idText, jsonLiteral, storedValue } from './wire';

/** `converted` can be undone by converting back; `filled` had no value of its own; `lost` needs `confirm`. */
export type Fate = 'converted' | 'filled' | 'mapped' | 'lost';

/** What a move does to the records. */
export interface Tally {
  changed: number;
  /** Changed in meaning, not just in form. */
  altered: number;
  /** Mapped or lost: these are kept. */
  overwritten: number;
  lost: number;
  problems: Problems | null;
}

const untouched: Tally = { changed: 0, altered: 0, overwritten: 0, lost: 0, problems: null };
const batchSize = 2_000;

type Cells = (string | null)[][];

/** What a new field starts with in the records that exist. */
export function fillOf({ field, conversion, kept }: Move): Json {
  const none = field.storage === 'links' ? [] : null;
  if (kept) return none;
  const { defaultValue = null } = field.definition;
  const given = defaultValue === null ? null : field.check(defaultValue);
  const fallback = given && !given.problems ? given.value : defaultValue;
  return conversion.replacement ?? fallback ?? none;
}

/**
 * Works out the new values in temporary tables, one for each field, and changes nothing else. A
 * table holds only the records whose value changes or is at fault.
 */
export class Staging {
  private readonly tables = new Set<string>();
  private readonly tallies = new Map<Move, Tally>();

  constructor(
    private readonly session: Session,
    readonly transition: Transition,
  ) {}

  run(sql: string, ...parameters: unknown[]): Promise<Cells> {
    return this.session.run({ sql, parameters });
  }

  async count(source: string): Promise<number> {
    const [row] = await this.run(`select count(*) from ${source}`);
    return Number(row?.[0]);
  }

  /** The rows of a query, a batch at a time. */
  async *batches(query: string): AsyncGenerator<Cells> {
    await this.run(`declare batches no scroll cursor for ${query}`);
    for (;;) {
      const rows = await this.run(`fetch ${batchSize} from batches`);
      if (rows.length === 0) break;
      yield rows;
    }
    await this.run('close batches');
  }

  tableOf({ resource, field }: Move, kind = 'values'): string {
    return `pg_temp.${identifier(objectName(kind, resource, field.uid))}`;
  }

  has(table: string): boolean {
    return this.tables.has(table);
  }

  isStaged(move: Move): boolean {
    return this.has(this.tableOf(move));
  }

  async createTable(name: string, columns: string, query = ''): Promise<void> {
    await this.run(
      `create temporary table ${name} ${columns} on commit drop ${query && `as ${query}`}`,
    );
    this.tables.add(name);
  }

  /** The records that a move covers, as the table `t`. */
  records({ revived, origin }: Move): string {
    const { before, proposal } = this.transition;
    if (!revived) return `${tableOf(before, origin)} t`;
    const removal = literal(proposal.revival?.removalId ?? '');
    return `(select record_id as id, value from snapline.removed_values where removal_id = ${removal}) t`;
  }

  /** The value in the record `t` before the change. */
  presentValue(move: Move, field = move.old): string {
    if (!field) return jsonLiteral(fillOf(move));
    if (move.revived) return `(t.value -> ${literal(field.uid)})`;
    return storedValue(this.transition.before, field);
  }

  /** The rows `(id, value)` before the change. */
  present(move: Move, field = move.old): string {
    const value = this.presentValue(move, field);
    return `(select ${idText()} as id, ${value} as value from ${this.records(move)})`;
  }

  /** The rows `(id, value, staged)` after the change, but for those at fault. */
  future(move: Move): string {
    if (!this.isStaged(move)) return `(select *, false as staged from ${this.present(move)} p)`;
    return `(select p.id, coalesce(s.after, p.value) as value, s.id is not null as staged
      from ${this.present(move)} p left join ${this.tableOf(move)} s using (id) where s.rule is null)`;
  }

  tallyOf(move: Move | null | undefined): Tally {
    return (move && this.tallies.get(move)) ?? untouched;
  }

  /** Whether any value changes that the field is generated from, or refers to. */
  sourcesChange({ source, operands }: Move): boolean {
    return [source, ...operands].some((each) => this.tallyOf(each).changed > 0);
  }

  record(move: Move, tally: Tally): void {
    this.tallies.set(move, tally);
  }

  /** Lets one transaction make several changes. */
  async clear(): Promise<void> {
    if (this.tables.size > 0) await this.run(`drop table ${[...this.tables].join(', ')}`);
  }
}
