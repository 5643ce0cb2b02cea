import type { Caller } from '../../core/access/caller';
import { SnaplineError, type Warning } from '../../core/errors';
import type { Json } from '../../core/json/value';
import { limitExceeded, type Limits } from '../../core/limits';
import { showingDrafts } from '../../features/drafts';
import type { IdempotencyKey } from '../../features/idempotency';
import { type Context, lockAhead, type PlannedWrite, type Records } from '../../records';
import { type Budget, budgetOf } from '../../records/budget';
import type { Runtime } from '../../project/extensions/runtime';
import { callResolver } from './custom/resolvers';
import { asGraphqlRefusal, inGraphqlWords } from './wording';
import type { Exported, Plan, Step } from './plan';
import { Meter } from './plan/cost';
import { reads } from './reads';
import type { Meaning } from './schema/meaning';
import { writes } from './writes';

const operations = { ...reads, ...writes };

type Work<T> = (context: Context) => Promise<T>;

/** `path` names the root field, as an error's does. */
type FieldWarning = Warning & { path: string[] };

/** What a root field gave. An `Idempotency-Key` stores it as JSON. */
interface Result {
  key: string;
  answer: Json;
  warnings: FieldWarning[];
}

/** What came of a `@transaction`: the result of each root field, or the one that failed. */
type Outcome = { results: Result[] } | { failed: string | undefined; error: unknown };

function meaningOf({ key, field }: Step): Extract<Meaning, { kind: 'operation' }> {
  const { meaning } = field.extensions;
  if (meaning?.kind !== 'operation') throw new Error(`${key} is no operation.`);
  return meaning;
}

function isRead(step: Step): boolean {
  const { custom } = step.field.extensions;
  return custom ? custom.place === 'queryFields' : meaningOf(step).operation in reads;
}

function plannedWrites({ catalog }: Context, steps: Step[]): PlannedWrite[] {
  return steps.flatMap((step): PlannedWrite[] => {
    if (step.field.extensions.custom) return [];
    const { operation, resourceUid } = meaningOf(step);
    const resource = catalog.schema.byUid(resourceUid);
    const { id } = step.args;
    const action = operation === 'update' || operation === 'save' ? 'update' : 'delete';
    return resource && typeof id === 'string' ? [{ resource, id, action }] : [];
  });
}

/** One operation of one caller. */
export class Execution {
  /** Of the mutations that were written. */
  readonly warnings: FieldWarning[] = [];
  private readonly budget: Budget;
  readonly meter: Meter;
  private previous: Promise<unknown> = Promise.resolve();
  private outcome: Promise<Outcome> | undefined;
  private readingTime = 0;

  constructor(
    private readonly records: Records,
    private readonly runtime: Runtime,
    private readonly limits: Limits,
    readonly caller: Caller,
    private readonly plan: Plan,
    private readonly idempotencyKey?: IdempotencyKey,
    private readonly isDraft = false,
  ) {
    this.budget = budgetOf(limits);
    this.meter = new Meter(limits);
  }

  /** Root fields take turns, so that one request holds one connection however many it has. */
  run(key: string): Promise<Json> {
    if (this.plan.isTransaction) return this.partOfTransaction(key);
    return this.queued(() => this.runAlone(key));
  }

  /** For what the project's own fields read, which takes its turn and its share of the limits too. */
  inTurn<T>(work: Work<T>): Promise<T> {
    const { records, caller, budget } = this;
    const shared: Work<T> = (context) => work({ ...this.asAsked(context), budget });
    return this.queued(() => this.timed(() => records.run(caller, shared)));
  }

  private asAsked(context: Context): Context {
    return this.isDraft ? showingDrafts(context) : context;
  }

  private queued<T>(work: () => Promise<T>): Promise<T> {
    const result = this.previous.then(work);
    this.previous = result.catch(() => undefined);
    return result;
  }

  private async runAlone(key: string): Promise<Json> {
    const part = this.plan.steps.findIndex((each) => each.key === key);
    const step = this.plan.steps[part];
    if (!step) throw new Error(`${key} was not planned.`);
    const work = this.repeatable((context) => this.runStep(context, step));
    const { answer, warnings } = isRead(step)
      ? await this.timed(() => this.records.run(this.caller, work))
      : await this.written(work, part);
    this.warnings.push(...warnings);
    return answer;
  }

  /** The first root field runs them all. If one fails, it has the error and the others are null. */
  private async partOfTransaction(key: string): Promise<Json> {
    const outcome = await (this.outcome ??= this.runTogether());
    if ('results' in outcome) {
      const result = outcome.results.find((each) => each.key === key);
      this.warnings.push(...(result?.warnings ?? []));
      return result?.answer ?? null;
    }
    if (key === (outcome.failed ?? this.plan.steps[0]?.key)) throw outcome.error;
    return null;
  }

  private async runTogether(): Promise<Outcome> {
    const { plan } = this;
    let running: string | undefined;
    const work = this.repeatable(async (context): Promise<Outcome> => {
      const results: Result[] = [];
      const exported: Exported = new Map();
      await lockAhead(context, plannedWrites(context, plan.steps));
      for (const step of plan.steps) {
        running = step.key;
        const result = await this.runStep(context, plan.stepOf(step, exported));
        plan.noteExports(step, result.answer, exported);
        results.push(result);
      }
      running = undefined;
      return { results };
    });
    return this.written(work, 0).catch((error: unknown) => ({ failed: running, error }));
  }

  private async runStep(context: Context, step: Step): Promise<Result> {
    const { custom } = step.field.extensions;
    if (custom) {
      this.meter.spendCall();
      const answer = await callResolver(this.runtime, context, custom, {}, step.args);
      return { key: step.key, answer, warnings: [] };
    }
    const { operation, resourceUid } = meaningOf(step);
    const resource = context.catalog.schema.byUid(resourceUid);
    if (!resource) {
      throw new SnaplineError('RESOURCE_NOT_FOUND', `${step.field.name} no longer exists.`);
    }
    const warnings: FieldWarning[] = [];
    const warn = (given: Warning[] = []): void => {
      for (const each of given) warnings.push({ path: [step.key], ...inGraphqlWords(each) });
    };
    const { budget, meter } = this;
    const shared = { ...this.asAsked(context), budget };
    const answer = await operations[operation](shared, resource, { ...step, meter, warn });
    meter.spend(step, answer);
    return { key: step.key, answer, warnings };
  }

  /** `Records.run` may call `work` again, and only its last run is paid for. */
  private repeatable<T>(work: Work<T>): Work<T> {
    const budget = { ...this.budget };
    const resetMeter = this.meter.mark();
    return (context) => {
      Object.assign(this.budget, budget);
      resetMeter();
      return work(context);
    };
  }

  /** All of `work` is in the transaction, so an answer that is refused for its size undoes the write. */
  private async written<T>(work: Work<T>, part: number): Promise<T> {
    const { records, idempotencyKey } = this;
    try {
      if (idempotencyKey) return await idempotencyKey.once(records, work, { part });
      return await records.run(this.caller, (context) => context.transaction(work));
    } catch (error) {
      throw asGraphqlRefusal(error);
    }
  }

  private async timed<T>(read: () => Promise<T>): Promise<T> {
    if (this.readingTime > this.limits.queryTimeout) {
      throw limitExceeded(this.limits, 'queryTimeout', 'The reads of this query took too long.');
    }
    const start = performance.now();
    try {
      return await read();
    } finally {
      this.readingTime += performance.now() - start;
    }
  }
}
