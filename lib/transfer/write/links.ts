import { quote, validationFailed } from '../../errors';
import { own } from '../../json/value';
import { and, oneOf } from '../../query/filter';
import type { Context } from '../../records';
import { type Key, keysIn, type Resource } from '../../schema/model';
import { checkFieldValue } from '../../schema/record';
import { rowLabel } from '../source';
import type { RowBody } from './bodies';

/** Once all rows are written: the foreign keys would refuse a broken link too, but name no row. */
export async function requireLinkTargets(
  { adapter, policy }: Context,
  resource: Resource,
  table: string,
  rows: RowBody[],
): Promise<void> {
  for (const field of resource.fields) {
    if (!field.relation?.forward) continue;
    const { target, key } = field.relation.link;
    const keysOf = ({ body }: RowBody): Key[] => {
      const checked = checkFieldValue(field, own(body, field.name));
      return checked.problems ? [] : keysIn(checked.value);
    };
    const keys = [...new Set(rows.flatMap(keysOf))];
    if (keys.length === 0) continue;
    const where = and(oneOf(key, keys), policy.linkable(target, key));
    const found = await adapter.find(target, { where, fields: [key] });
    if (found.length === keys.length) continue;

    const stored = found.map(({ row }) => row[key.name] ?? null);
    const missing = keys.find((each) => !stored.some((one) => key.type.compare?.(one, each) === 0));
    const row = rows.find((each) => missing !== undefined && keysOf(each).includes(missing));
    if (!row) continue;
    const { index } = row;
    const message = `${field.name} refers to ${quote(missing)}, but ${target.name} has no record with that ${key.name}.`;
    const details = [{ field: field.name, rule: 'relation', message, index }];
    throw validationFailed(details).at(rowLabel(table, index), index);
  }
}
