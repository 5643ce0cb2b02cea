import type { Grant } from '../../core/access/grants';
import { refusal } from '../../core/access/policy';
import { SnaplineError } from '../../core/errors';
import type { Found } from '../../storage/adapter';
import {
  and,
  equals,
  everything,
  type Filter,
  not,
  nothing,
  oneOf,
  or,
} from '../../core/query/filter';
import { idOf, type Key, type Resource, type Row, storedFields } from '../../core/schema/model';
import type { Members } from '../code';
import type { Context } from '../context';
import type { Removal } from '../delete';
import { requireMatch } from '../etag';
import { recordNotFound } from '../lookup';
import { requireFreshInTransaction } from '../transaction/stale-reads';
import { findAndLock } from '../transaction/state';
import { decideGrants } from './admit';
import { labelled } from './problems';

/** A stored record that is locked for a write. */
export interface LockedRecord {
  row: Row;
  /** The caller's grants that choose this row, or would if a function allowed: see `grantsOn`. */
  grants: Grant[];
  /** Whether the row matches one of the `tests` that it was fetched with. */
  matches(test: Filter | null): boolean;
}

/** A record that the caller may read but not change is 403; one that they may not read is 404. */
async function whyNot(
  context: Context,
  resource: Resource,
  action: 'update' | 'delete',
  id: Key,
  /** A record that matches this was not there when it was looked for, and has been created since. */
  writable: Filter = nothing,
): Promise<Error> {
  const view = await context.policy.view(resource);
  const where = and(equals(resource.id, id), view?.rows ?? nothing, not(writable));
  const [readable] = await context.adapter.find(resource, { where, fields: [resource.id] });
  const isStranger = context.caller.via === 'anonymous' && !view;
  const isByFunction = context.policy.grants(resource, action).every((grant) => grant.ifAllowed);
  if (!readable && !(isStranger && isByFunction)) return recordNotFound(resource, id);
  return refusal(context.caller, `You may not ${action} this record of ${resource.name}.`);
}

const rowsOf = (grant: Grant): Filter => (grant.ifAllowed ?? grant).rows;

/** The target's grants once any permission function has had its say. Throws when none is left. */
export async function grantsOn(
  context: Context,
  resource: Resource,
  action: 'update' | 'delete',
  { row, grants }: LockedRecord,
  input?: Members,
): Promise<Grant[]> {
  const decided = await decideGrants(context, resource, grants, { action, record: row, input });
  if (decided.length === 0) throw await whyNot(context, resource, action, idOf(row));
  return decided;
}

/** Throws 412 unless the record is still as the caller's `If-Match` and condition say. */
export function requirePreconditions(
  context: Context,
  resource: Resource,
  { ifMatch, condition = everything }: Removal,
  { row, matches }: LockedRecord,
): void {
  requireMatch(context, resource, row, ifMatch);
  if (matches(condition)) return;
  const message = `The record ${idOf(row)} of ${resource.name} does not match the condition. Nothing was changed.`;
  throw new SnaplineError('STALE_RECORD', message);
}

/** Within a transaction: locks the records, in id order, and pairs each item with its own. */
export async function lockRecords<Item extends Removal>(
  context: Context,
  resource: Resource,
  action: 'update' | 'delete',
  items: Item[],
  alsoTest: (Filter | null)[] = [],
): Promise<[Item, LockedRecord][]> {
  const ids = items.map(({ id }) => id);
  const grants = context.policy.requireGrants(resource, action);
  const writable = or(...grants.map(rowsOf));
  const candidates = [
    ...grants.map(rowsOf),
    ...alsoTest,
    ...items.map(({ condition = null }) => condition),
  ];
  const tests = [...new Set(candidates)].filter(
    (test): test is Filter => test !== null && test !== everything,
  );
  const found = await findAndLock(context, resource, {
    where: and(oneOf(resource.id, ids), writable),
    fields: storedFields(resource),
    tests,
    lock: action,
  });

  const targetOf = ({ row, passed }: Found): LockedRecord => {
    const matches: LockedRecord['matches'] = (test) =>
      test !== null && (test === everything || passed[tests.indexOf(test)] === true);
    return { row, grants: grants.filter((grant) => matches(rowsOf(grant))), matches };
  };
  const byId = new Map(found.map((each) => [idOf(each.row), targetOf(each)]));
  const targets: [Item, LockedRecord][] = [];
  for (const [index, item] of items.entries()) {
    const { id } = item;
    const target = byId.get(id);
    if (!target?.grants.length)
      throw labelled(await whyNot(context, resource, action, id, writable), index, ids.length);
    targets.push([item, target]);
  }
  requireFreshInTransaction(
    context,
    resource,
    found.map(({ row }) => row),
  );
  return targets;
}
