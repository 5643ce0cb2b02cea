import { quote, validationFailed } from '../../../core/errors';
import { type Json, own } from '../../../core/json/value';
import { and, type Filter, nothing, oneOf } from '../../../core/query/filter';
import { invalidQuery } from '../../../core/query/problem';
import type { View } from '../../../core/query/view';
import { type Context, uniqueKeysOf } from '../../../records';
import { withoutRepeats } from '../../../records/write/rounds';
import { type Field, idOf, type Key, type Resource } from '../../../core/schema/model';
import type { TablePlan } from '../plan';
import { RowsRefused } from './bad-rows';
import type { RowBody } from './bodies';

/**
 * The chosen fields; else the id; else a unique field or index; else, in a table of nothing but
 * keys, all of them.
 */
function identityOf(resource: Resource, { table, mapping }: TablePlan): Field[] {
  const given = resource.fields.filter(({ name }) => mapping.some(([, field]) => field === name));
  const chosen = table.choice.key?.map((name) => {
    const [, filled] = mapping.find(([column]) => column === name) ?? [];
    const field =
      given.find((each) => each.name === name) ?? given.find((each) => each.name === filled);
    if (field?.storage === 'column') return field;
    const message =
      `key names ${name}, but no column of ${quote(table.name)} ` +
      'fills such a field with single values.';
    throw invalidQuery('key', 'unknown', message);
  });
  if (chosen) return chosen;
  const values = given.filter(({ system }) => !system);
  const isOfKeys = values.length > 1 && values.every(({ relation }) => relation && !relation.many);
  const candidates = [...uniqueKeysOf(resource), ...(isOfKeys ? [values] : [])];
  const identity = candidates.find((fields) => fields.every((field) => given.includes(field)));
  if (identity) return identity;
  const message =
    `mode=upsert cannot tell which records of ${resource.name} to update: ` +
    `the table ${quote(table.name)} has no id column and no unique field. ` +
    'Add one, choose a key in tables, or use mode=append.';
  throw invalidQuery('mode', 'conflict', message);
}

/** Finds the stored records that the rows of one table stand for. */
export class RecordMatcher {
  private readonly identity: Field[];
  /** A record that the caller cannot find by these fields is not found for them. */
  private readonly visible: Filter;

  constructor(
    view: View | null,
    private readonly resource: Resource,
    plan: TablePlan,
  ) {
    this.identity = identityOf(resource, plan);
    const readable = this.identity.map((field) => view?.field(field) ?? nothing);
    this.visible = and(view?.rows ?? nothing, ...readable);
  }

  /** Splits rows so that no part has one record twice: a later row then updates an earlier one. */
  withoutRepeats(rows: RowBody[]): Iterable<RowBody[]> {
    return withoutRepeats(rows, ({ body }) => {
      const values = this.valuesIn(body);
      return values && JSON.stringify(values);
    });
  }

  /** For each row, its record's id if there is one. */
  async match({ adapter }: Context, rows: RowBody[]): Promise<(Key | undefined)[]> {
    const { resource, identity } = this;
    const wanted = rows.map(({ body }) => this.valuesIn(body));
    const complete = wanted.filter((values) => values !== null);
    const terms = identity.map((field, at) =>
      oneOf(field, [...new Set(complete.map((values) => values[at] ?? null))]),
    );
    const fields = [...new Set([resource.id, ...identity])];
    const found = await adapter.find(resource, { where: and(this.visible, ...terms), fields });
    const ids = new Map<string, Key[]>();
    for (const { row } of found) {
      const key = JSON.stringify(this.valuesIn(row));
      ids.set(key, [...(ids.get(key) ?? []).slice(0, 1), idOf(row)]);
    }
    return wanted.map((values, index) => {
      const [id, another] = (values && ids.get(JSON.stringify(values))) ?? [];
      if (another === undefined) return id;
      const names = identity.map(({ name }) => name);
      const message = `Several records of ${resource.name} have this ${names.join(' and ')}.`;
      const details = [{ field: names[0] ?? '', rule: 'unique', message }];
      throw new RowsRefused(validationFailed(details, index), rows);
    });
  }

  /** Null when a value is missing or wrong: such a row is new, and its create says what is wrong. */
  private valuesIn(body: Record<string, unknown>): Json[] | null {
    const values = this.identity.flatMap((field) => {
      const value = own(body, field.name) ?? null;
      const checked = value === null ? null : field.check(value);
      return checked && !checked.problems ? [checked.value] : [];
    });
    return values.length === this.identity.length ? values : null;
  }
}
