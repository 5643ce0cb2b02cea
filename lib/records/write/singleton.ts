import { SnaplineError } from '../../core/errors';
import { everything } from '../../core/query/filter';
import { reserve } from '../transaction/state';
import type { Write } from './pending';
import type { Step } from './steps';

/** Creates of a singleton take turns, so that only the first one succeeds. */
export const refuseSecondRecord: Step<Write> = {
  isNeeded: (_, { resource }) => resource.definition.singleton === true,
  async run(context, { resource, records }) {
    await reserve(context, resource, resource.id);
    const stored = await context.adapter.count(resource, everything, []);
    if (stored + records.length <= 1) return;
    const remedy = stored > 0 ? 'Update the one that it has.' : 'Send only one.';
    const message = `${resource.name} is a singleton, and holds only one record. ${remedy}`;
    const details = [{ field: 'id', rule: 'singleton', message }];
    throw new SnaplineError('UNIQUE_VIOLATION', message, { details });
  },
};
