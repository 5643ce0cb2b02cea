import type { DraftState } from '../../../client/drafts';
import { quote, SnaplineError } from '../../../core/errors';
import type { Key, Resource } from '../../../core/schema/model';
import { carryOutAt, discardDraft, draftState, showingDrafts } from '../../../features/drafts';
import type { Logger } from '../../../platform/logging';
import { type Context, resourceNamed } from '../../../records';
import { parseId } from '../../../records/lookup';
import type { Drafts, ResourceRef, Timing } from '../types';
import { LocalCrud, type Perform } from './crud';

function timeOf({ at }: Timing): string | undefined {
  if (at === undefined) return undefined;
  if (at instanceof Date && !Number.isNaN(at.getTime())) return at.toISOString();
  throw new SnaplineError('VALIDATION_FAILED', `at must be a valid Date, not ${quote(at)}.`);
}

export class LocalDrafts extends LocalCrud implements Drafts {
  constructor(
    private readonly live: Perform,
    logger: Logger,
  ) {
    super((work, isRead) => live((context) => work(showingDrafts(context)), isRead), logger);
  }

  async publish(ref: ResourceRef<unknown>, id: Key, timing: Timing = {}): Promise<void> {
    await this.onRecord(ref, id, (context, item) =>
      carryOutAt(context, { ...item, action: 'publish' }, timeOf(timing)),
    );
  }

  async unpublish(ref: ResourceRef<unknown>, id: Key, timing: Timing = {}): Promise<void> {
    await this.onRecord(ref, id, (context, item) =>
      carryOutAt(context, { ...item, action: 'unpublish' }, timeOf(timing)),
    );
  }

  discard(ref: ResourceRef<unknown>, id: Key): Promise<void> {
    return this.onRecord(ref, id, (context, item) => discardDraft(context, item.resource, item));
  }

  state(ref: ResourceRef<unknown>, id: Key): Promise<DraftState> {
    return this.onRecord(
      ref,
      id,
      (context, { resource }) => draftState(context, resource, id),
      true,
    );
  }

  private onRecord<T>(
    ref: ResourceRef<unknown>,
    id: Key,
    work: (context: Context, item: { resource: Resource; id: Key }) => Promise<T>,
    isRead = false,
  ): Promise<T> {
    return this.live(async (context) => {
      const resource = await resourceNamed(context, typeof ref === 'string' ? ref : ref.name);
      return work(context, { resource, id: parseId(resource, id) });
    }, isRead);
  }
}
