import { idOf, type Key, type Row, type Tenant } from '../../core/schema/model';
import { sql } from '../../platform/database/sql';
import { type Context, createRecords } from '../../records';
import { anyOf, type Follow, followStored, verdictsOn } from '../../records/evaluate';
import { eventChunks, newestEvents, ofRecord } from '../history/events';
import { unbound } from '../history/revive';
import { Versions } from '../history/versions';
import { membershipBody } from './roles';

/** The memberships that a delete took with a tenant. */
async function takenWith(
  { session }: Context,
  { members }: Tenant,
  id: Key,
  deletionId: string | null,
): Promise<Row[]> {
  const { target, link } = members;
  const versions = new Versions(session);
  const events = sql`e.resource_uid = ${target.uid} and e.deletion_id = ${deletionId} and e.type = 'deleted'`;
  const rows: Row[] = [];
  for await (const chunk of eventChunks(session, events)) {
    rows.push(...(await versions.statesIn(target, chunk)).map(({ row }) => row));
  }
  return rows.filter((row) => row[link.field.name] === id);
}

/** Follows relations as they are today, but a deleted tenant has the members that it last had. */
export function followFormerMembers(context: Context): Follow {
  const stored = followStored(context.adapter);
  return async (filter, rows) => {
    const verdicts = await stored(filter, rows);
    if (filter.kind !== 'related') return verdicts;
    const { source, link, forward } = filter.relation;
    const tenant = source.tenancy?.tenant;
    if (forward || link !== tenant?.members.link) return verdicts;
    for (const [at, row] of rows.entries()) {
      if (verdicts[at] !== null) continue;
      const [last] = await newestEvents(context.session, ofRecord(source, idOf(row)), 1);
      if (last?.type !== 'deleted') continue;
      const former = await takenWith(context, tenant, idOf(row), last.deletionId);
      verdicts[at] = anyOf(await verdictsOn(stored, filter.where, former));
    }
    return verdicts;
  };
}

/** Someone who brings a tenant back without its records is a member of it as they were. */
export async function rejoin(
  context: Context,
  tenant: Tenant,
  id: Key,
  deletionId: string | null,
): Promise<void> {
  const { userId } = context.caller;
  const former = await takenWith(context, tenant, id, deletionId);
  const own = former.find((row) => row[tenant.user.link.field.name] === userId);
  if (!own || userId === null) return;
  const body = membershipBody(tenant, id, userId, own[tenant.role.name] ?? null);
  await createRecords(unbound(context), tenant.members.target, [body], { answer: false });
}
