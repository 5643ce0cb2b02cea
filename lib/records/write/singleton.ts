import { SnaplineError } from '../../core/errors';
import { everything } from '../../core/query/filter';
import { hasDrafts } from '../../core/schema/drafts';
import { countNotLive } from '../../storage/postgres/drafts/store';
import { reserve } from '../transaction/state';
import type { Write } from './pending';
import type { Step } from './steps';

function remedyFor(live: number, notLive: number): string {
  if (live > 0) return 'Update the one that it has.';
  return notLive > 0 ? 'It has a draft. Update, publish or discard that.' : 'Send only one.';
}

/** Creates of a singleton take turns, so that only the first one succeeds. A draft counts as its record. */
export const refuseSecondRecord: Step<Write> = {
  isNeeded: (_, { resource }) => resource.definition.singleton === true,
  async run(context, { resource, records }) {
    await reserve(context, resource, resource.id);
    const { adapter } = context.callOptions.drafts
      ? context.withOptions({ drafts: false })
      : context;
    const live = await adapter.count(resource, everything, []);
    const notLive = hasDrafts(resource) ? await countNotLive(context.session, resource) : 0;
    if (live + notLive + records.length <= 1) return;
    const remedy = remedyFor(live, notLive);
    const message = `${resource.name} is a singleton, and holds only one record. ${remedy}`;
    const details = [{ field: 'id', rule: 'singleton', message }];
    throw new SnaplineError('UNIQUE_VIOLATION', message, { details });
  },
};
