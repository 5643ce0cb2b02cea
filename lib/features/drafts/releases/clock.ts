import type { ReleaseError } from '../../../client/drafts';
import { type Actor, anonymous, type Caller, system } from '../../../core/access/caller';
import { isSnaplineError } from '../../../core/errors';
import { hasDrafts } from '../../../core/schema/drafts';
import { isOutage } from '../../../platform/database/failure';
import type { Lanes } from '../../../platform/jobs/queue';
import type { Identity } from '../../auth/identity';
import { carryOut } from '../carry-out';
import { itemsToCarryOut } from './items';
import { saveRelease, selectReleases, type StoredRelease } from './store';

const isDue = "status = 'scheduled' and at <= now()";

function callerOf(identity: Identity, actor: Actor | null): Caller | Promise<Caller> {
  if (actor?.id !== undefined) return identity.callerFor(actor.id, actor.keyId);
  return actor?.type === 'system' ? system : anonymous;
}

/** Whichever instance locks the release first carries it out, with the rights that its scheduler has now. */
async function publishDue(identity: Identity, due: StoredRelease): Promise<void> {
  const caller = await callerOf(identity, due.publishedBy);
  await identity.parts.records.run(caller, (outer) =>
    outer.transaction(async (context) => {
      const rest = `id = $1 and published_by = $2::jsonb and ${isDue} for update skip locked`;
      const parameters = [due.id, JSON.stringify(due.publishedBy)];
      const [release] = await selectReleases(context.session, rest, parameters);
      if (!release) return;
      await carryOut(context, itemsToCarryOut(context, release.items));
      if (release.name === null) return;
      const at = new Date().toISOString();
      await saveRelease(context.session, { ...release, status: 'published', at });
    }),
  );
}

async function noteFailure(
  { parts }: Identity,
  { id }: StoredRelease,
  err: unknown,
): Promise<void> {
  const error: ReleaseError = isSnaplineError(err)
    ? { code: err.code, message: err.message, details: err.options.details }
    : { code: 'INTERNAL_ERROR', message: "It failed with an error that is in the server's log." };
  parts.logger.error({ err, release: id }, 'A scheduled release failed');
  await parts.database.run({
    sql: `update snapline.releases set status = 'failed', error = $2::jsonb where id = $1 and ${isDue}`,
    parameters: [id, JSON.stringify(error)],
  });
}

/** One lane, so that releases go out in the order of their times. */
export function releaseClock(identity: Identity): Lanes {
  const { database, catalogs } = identity.parts;
  const nextDue = async (): Promise<StoredRelease | undefined> =>
    (await selectReleases(database, `${isDue} order by at, created_at limit 1`, []))[0];
  const isInUse = (): boolean => catalogs.peek()?.schema.resources.some(hasDrafts) !== false;
  return {
    name: 'releases',
    nextDueSql: "select min(at) from snapline.releases where status = 'scheduled'",
    find: async () => (isInUse() && (await nextDue()) ? ['due'] : []),
    async run(_, isStopping) {
      let last: string | undefined;
      // One that comes up twice is in another instance's hands.
      for (let due = await nextDue(); due && due.id !== last; due = await nextDue()) {
        if (isStopping()) return;
        last = due.id;
        try {
          await publishDue(identity, due);
        } catch (error) {
          // It stays due, and the next poll tries again.
          if (isOutage(error) || (isSnaplineError(error) && error.status === 503)) throw error;
          await noteFailure(identity, due, error);
        }
      }
    },
  };
}
