import type { Caller } from '../../core/access/caller';
import type { RequestPolicy } from '../../core/access/request-policy';
import type { Identity } from '../auth/identity';
import type { ResolvedConfig } from '../../platform/config';
import { isOutage } from '../../platform/database/failure';
import { isSnaplineError, SnaplineError } from '../../core/errors';
import type { EventFeed, Position } from '../events';
import type { Logger } from '../../platform/logging';
import type { Context, Records } from '../../records';
import { standingOf } from '../tenants/standing';
import type { Batch, Batches } from './batches';
import { positionOf } from './event-id';
import * as frames from './frames';
import { planStream, type StreamPlan } from './plan';
import type { StreamRequest } from './parameters';
import type { Watcher } from './watcher';

export interface Subscriber {
  request: StreamRequest;
  lastEventId: string | undefined;
  /** Who they are now. It throws once their credentials no longer hold. */
  authenticate(): Promise<Caller>;
}

export interface SubscriptionParts {
  settings: ResolvedConfig['realtime'];
  feed: EventFeed;
  records: Records;
  identity: Pick<Identity, 'rightsVersion'>;
  watcher: Watcher;
  batches: Batches;
  logger: Logger;
}

/** A plan, and what it was made from. */
interface Binding {
  plan: StreamPlan;
  policy: RequestPolicy;
  caller: Caller;
  catalogVersion: number;
  /** The caller's memberships, which change what a plan picks without changing the plan. */
  standing: string;
}

async function bind(context: Context, request: StreamRequest, before?: Binding): Promise<Binding> {
  const { policy, caller, catalog } = context;
  const plan = await planStream(context, request);
  // A change to someone's memberships gives them a new `Caller`.
  const standing =
    before?.caller === caller ? before.standing : await standingOf(context, plan.resource);
  return { plan, policy, caller, catalogVersion: catalog.version, standing };
}

/** A rule that a function makes can differ each time, so a plan that differs is not enough. */
function whyOutdated(before: Binding, now: Binding): 'definition' | 'access' | null {
  const isSameStanding = before.standing === now.standing;
  if (before.plan.fingerprint === now.plan.fingerprint) return isSameStanding ? null : 'access';
  const [was, is] = [before.plan.resource, now.plan.resource];
  if (was.uid !== is.uid || was.definition.version !== is.definition.version) return 'definition';
  const isSameCaller = JSON.stringify(before.caller) === JSON.stringify(now.caller);
  return isSameCaller && before.catalogVersion === now.catalogVersion ? null : 'access';
}

/** Scattered, so that a thousand subscribers are not all checked in one round. */
const checkInterval = (): number => 200 + Math.random() * 250;

const isPassing = (error: unknown): boolean =>
  isSnaplineError(error) ? error.code === 'UNAVAILABLE' : isOutage(error);

/** One open stream: a place in the feed, and the subscriber's rights as they are at each step. */
export class Subscription {
  private readonly endsAt: number;
  private heartbeatAt: number;
  /** The last check of the subscriber's rights holds until then, under this version of everyone's. */
  private checked: { until: number; version: string | null } = { until: 0, version: null };
  /** Where the client would resume. */
  private told: Position;
  private pending: Uint8Array[] = [];
  private isOpen = true;

  private constructor(
    private readonly parts: SubscriptionParts,
    private readonly subscriber: Subscriber,
    private binding: Binding,
    private position: Position,
  ) {
    const { maxDuration = Infinity, heartbeat } = parts.settings;
    this.endsAt = performance.now() + maxDuration;
    this.heartbeatAt = performance.now() + heartbeat;
    this.told = position;
    this.send(frames.opening);
  }

  /** Throws what a list with the same filters would. */
  static async start(parts: SubscriptionParts, subscriber: Subscriber): Promise<Subscription> {
    const { request, lastEventId } = subscriber;
    const caller = await subscriber.authenticate();
    const binding = await parts.records.run(caller, (context) => bind(context, request));
    const head = await parts.feed.head();
    const resumed = lastEventId === undefined ? null : positionOf(lastEventId, head);
    const subscription = new Subscription(parts, subscriber, binding, resumed ?? head);
    if (lastEventId === undefined) subscription.send(frames.checkpoint(head));
    else if (!resumed) subscription.send(frames.resetFrame(head));
    return subscription;
  }

  /** Waits for the next bytes. Null once it has ended. It never rejects. */
  async read(): Promise<Uint8Array | null> {
    while (this.isOpen && this.pending.length === 0) {
      try {
        await this.step();
      } catch (error) {
        // A browser gives up for good when its reconnection is refused, so an outage is waited out.
        if (isPassing(error)) await this.parts.watcher.next();
        else this.fail(error);
      }
    }
    const parts = this.pending.splice(0);
    return parts.length > 1 ? Buffer.concat(parts) : (parts[0] ?? null);
  }

  /** What has been made ready still goes out, and then the place to resume from. */
  end(): void {
    this.tellPosition();
    this.isOpen = false;
  }

  private async step(): Promise<void> {
    const { watcher, settings } = this.parts;
    const now = performance.now();
    if (now >= this.endsAt) {
      this.send(frames.comeBackNow);
      return this.end();
    }
    if (now >= this.heartbeatAt) {
      this.heartbeatAt = now + settings.heartbeat;
      this.send(frames.heartbeat);
      return this.tellPosition();
    }
    const { head } = watcher;
    if (head && head.epoch !== this.position.epoch) await this.checkEpoch();
    else if (head && head.index > this.position.index) await this.readOn(head);
    else if (now < this.checked.until) return watcher.next();
    if (now >= this.checked.until) await this.asSubscriber('check', async () => undefined);
  }

  /** The watcher's head may be the older of the two. */
  private async checkEpoch(): Promise<void> {
    const head = await this.parts.feed.head();
    if (head.epoch === this.position.epoch) await this.parts.watcher.next();
    else this.reset(head);
  }

  private async readOn(head: Position): Promise<void> {
    const { resource } = this.binding.plan;
    const batch = await this.parts.batches.after(this.position, head, resource);
    if (batch.page.hasGap) return this.reset(await this.parts.feed.head());
    const bytes = batch.page.events.length > 0 ? await this.framesOf(batch, resource.uid) : null;
    // The name may have passed to another resource, whose events this batch does not have.
    if (this.binding.plan.resource.uid !== resource.uid) return;
    if (bytes?.length) this.send(bytes);
    this.position = batch.page.next;
  }

  private framesOf(batch: Batch, resourceUid: string): Promise<Buffer | null> {
    const { until, version } = this.checked;
    const isUnchanged = version !== null && version === this.parts.identity.rightsVersion();
    const known = isUnchanged && performance.now() < until && batch.knownFrames(this.binding.plan);
    return (
      known ||
      this.asSubscriber('deliver', async (context, plan) =>
        plan.resource.uid === resourceUid ? batch.framesFor(context, plan) : null,
      )
    );
  }

  /** Runs `work` with the rights that the subscriber has now, and throws if they have none. */
  private async asSubscriber<T>(
    purpose: 'check' | 'deliver',
    work: (context: Context, plan: StreamPlan) => Promise<T>,
  ): Promise<T> {
    const { request } = this.subscriber;
    const version = this.parts.identity.rightsVersion();
    const until = performance.now() + checkInterval();
    // A check that fails in an outage is made again, and vouches for nothing meanwhile.
    this.checked = { until, version: null };
    return this.parts.records.run(await this.subscriber.authenticate(), async (context) => {
      const before = this.binding;
      if (context.policy !== before.policy || (before.plan.isChanging && purpose === 'deliver')) {
        this.binding = await bind(context, request, before);
        // No other event tells of a tenant that was lost or gained, so this one needs no asking for.
        const isWanted =
          request.events.includes('outdated') || before.standing !== this.binding.standing;
        const reason = isWanted && whyOutdated(before, this.binding);
        if (reason) this.send(frames.outdatedFrame(reason));
      }
      // Hooks and permission functions may answer otherwise each time.
      const isSteady = !this.binding.plan.isChanging && !context.callOptions.functions;
      if (isSteady) this.checked = { until, version };
      return work(context, this.binding.plan);
    });
  }

  private reset(head: Position): void {
    this.send(frames.resetFrame(head));
    this.position = this.told = head;
  }

  private fail(error: unknown): void {
    if (!this.isOpen) return;
    if (!isSnaplineError(error)) this.parts.logger.error({ err: error }, 'A stream failed');
    const message = 'Something went wrong on the server. Its log has the cause.';
    this.tellPosition();
    this.send(
      frames.errorFrame(
        isSnaplineError(error) ? error : new SnaplineError('INTERNAL_ERROR', message),
      ),
    );
    this.isOpen = false;
  }

  private tellPosition(): void {
    if (this.told !== this.position) this.send(frames.checkpoint(this.position));
    this.told = this.position;
  }

  private send(frame: string | Uint8Array): void {
    if (this.isOpen) this.pending.push(typeof frame === 'string' ? Buffer.from(frame) : frame);
  }
}
