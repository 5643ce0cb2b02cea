import { mostPlaces } from '../../../core/aggregate/figures';
import type { AggregatePlan, Figure, GroupKey } from '../../../core/aggregate/plan';
import { limitExceeded, type Limits } from '../../../core/limits';
import { everything, type Filter } from '../../../core/query/filter';
import {
  type Field,
  joinedFields,
  type Key,
  keysIn,
  type Relation,
  type Resource,
  type Row,
} from '../../../core/schema/model';
import type { Adapter, Found, Selection } from '../../adapter';
import { signatureOf } from '../../tables/select';

export type Finder = Pick<Adapter, 'find' | 'findRelated'>;

/** The values that one record has for some of the plan's columns: a row for each of its groups. */
type Members = Row[];

/** A field that a rule hides has the name of the stored one, which a step may need beside it. */
function selected({ field, column }: GroupKey | Figure): Field {
  return field.derived ? { ...field, name: `_${column.name}` } : field;
}

/** Reads an aggregate's records with a fixed number of finds for each relation, wherever they are kept. */
export class MemberReader {
  /** How many more rows may be read or made. */
  private room: number;

  constructor(
    private readonly adapter: Finder,
    private readonly plan: AggregatePlan,
    private readonly limits: Limits,
  ) {
    this.room = limits.groupMemberships;
  }

  /** One row for each record in each of its groups. */
  async read(): Promise<Row[]> {
    const { resource, where } = this.plan;
    const selection = this.selectionAt(0, resource, where);
    const found = await this.adapter.find(resource, { ...selection, limit: this.mostToRead() });
    return (await this.membersOf(0, found, selection)).flat();
  }

  private operandsAt(source: number): (GroupKey | Figure)[] {
    return [...this.plan.keys, ...this.plan.figures].filter((each) => each.source === source);
  }

  private selectionAt(
    source: number,
    resource: Resource,
    where: Filter,
  ): Required<Pick<Selection, 'where' | 'fields' | 'tests'>> {
    const operands = this.operandsAt(source);
    const steps = this.plan.steps.filter((step) => step.source === source);
    const fields = [
      resource.id,
      ...operands.map(selected),
      ...steps.map(({ relation }) => joinedFields(relation).source),
    ];
    const tests = steps.map(({ on }) => on).filter((on) => on !== everything);
    return { where, fields: [...new Set(fields)], tests: [...new Set(tests)] };
  }

  private async membersOf(
    source: number,
    found: Found[],
    { tests }: { tests: Filter[] },
  ): Promise<Members[]> {
    this.spend(found.length);
    const shows = ({ passed }: Found, on: Filter): boolean =>
      on === everything || passed[tests.indexOf(on)] === true;
    const operands = this.operandsAt(source);
    let members = found.map((each) =>
      operands.reduce<Members>(
        (rows, operand) => {
          const value = each.row[selected(operand).name] ?? null;
          const items = 'byItem' in operand && operand.byItem ? [value].flat() : [value];
          const own = items.map((item) => ({ [operand.column.name]: item }));
          return this.combined(rows, this.distinct(own));
        },
        [{}],
      ),
    );
    for (const [at, step] of this.plan.steps.entries()) {
      if (step.source !== source) continue;
      const { name } = joinedFields(step.relation).source;
      const keys = found.map((each) =>
        shows(each, step.on) ? keysIn(each.row[name])[0] : undefined,
      );
      const beyond = await this.membersThrough(at + 1, step.relation, step.where, keys);
      members = members.map((rows, n) => this.combined(rows, beyond.get(keys[n]) ?? []));
    }
    return members;
  }

  private async membersThrough(
    source: number,
    relation: Relation,
    where: Filter,
    keys: (Key | undefined)[],
  ): Promise<Map<Key | undefined, Members>> {
    const parents = [...new Set(keys)].filter((key) => key !== undefined);
    if (parents.length === 0) return new Map();
    const selection = this.selectionAt(source, relation.target, where);
    const found = await this.adapter.findRelated(
      relation,
      parents,
      selection,
      this.mostToRead() ?? Infinity,
    );
    const members = await this.membersOf(source, found, selection);
    const byParent = new Map(parents.map((parent): [Key, Members[]] => [parent, []]));
    for (const [at, { parent }] of found.entries()) byParent.get(parent)?.push(members[at] ?? []);
    return new Map([...byParent].map(([parent, lists]) => [parent, this.distinct(lists.flat())]));
  }

  private mostToRead(): number | undefined {
    return this.room === Infinity ? undefined : this.room + 1;
  }

  private spend(rows: number): void {
    this.room -= rows;
    if (this.room >= 0) return;
    const problem =
      'This aggregate involves a resource outside PostgreSQL, and would hold too many records ' +
      'in memory. Narrow it with a filter.';
    throw limitExceeded(this.limits, 'groupMemberships', problem);
  }

  /** Of equal decimals, the one with the most places stays. */
  private distinct(rows: Members): Members {
    if (rows.length < 2) return rows;
    const columns = this.plan.keys.map(({ column }) => column);
    const decimals = columns.filter(({ type }) => type.exact);
    const kept = new Map<string, Row>();
    for (const row of rows) {
      const signature = signatureOf(columns, row);
      const same = { ...(kept.get(signature) ?? row) };
      for (const { name } of decimals) {
        const [value, other] = [same[name], row[name]];
        if (typeof value === 'string') same[name] = mostPlaces(value, [value, String(other)]);
      }
      kept.set(signature, same);
    }
    return [...kept.values()];
  }

  /** Each row of `left` with each of `right`. Where there is none, its values stay null. */
  private combined(left: Members, right: Members): Members {
    if (right.length === 0) return left;
    this.spend(left.length * (right.length - 1));
    return left.flatMap((row) => right.map((other) => ({ ...row, ...other })));
  }
}
