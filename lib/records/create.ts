import { isSnaplineError } from '../core/errors';
import { own } from '../core/json/value';
import { limitExceeded } from '../core/limits';
import type { Resource } from '../core/schema/model';
import { BrokenLinkError, UniqueConstraintError } from '../storage/adapter';
import type { Context } from './context';
import type { Answer } from './etag';
import { admitCreate } from './write/admit';
import { answerWriter, planAnswer } from './write/answer';
import { requireObject } from './write/body';
import { checkComposed, checkPrior, checkWritten } from './write/checks';
import { writeChildren } from './write/children';
import { prepareNew } from './write/prepare-new';
import { hasFeatureSteps, runFeatureSteps } from './write/feature-steps';
import { diffTrees } from './write/nested/deep';
import { writeRelated } from './write/nested/related';
import { choicesIn } from './write/links';
import { notify } from './write/notify';
import { resolveHookOperators, resolveOperators } from './write/operators';
import { beginWrite, prepareEach, storedRow, type Write, type WriteOptions } from './write/pending';
import { eachRecord, writeFailure } from './write/problems';
import { refuseSecondRecord } from './write/singleton';
import { numberSlugs, uniqueSlugs } from './write/slugs';
import { runSteps, type Step } from './write/steps';
import { refuseMalformed, requireValid, validate } from './write/valid';
import { nameTranslations } from './write/languages';

export interface CreateOptions extends WriteOptions {
  /** Keeps the `created_at` and `updated_at` of the bodies, as an import does. */
  keepTimes?: boolean;
  /** Keeps the unique slugs of the bodies, as an undelete does. */
  keepSlugs?: boolean;
  /** Tells hooks that deleted records are coming back. */
  restoring?: boolean;
}

interface Creation extends Write {
  options: CreateOptions;
}

/** In the transaction, so that what the code writes is undone with a create that fails. */
const runBeforeHooks: Step<Creation> = {
  isNeeded: (_, { code }) => code !== undefined,
  async run(context, write) {
    const { resource, inputs, options, code } = write;
    const admitted = await eachRecord(inputs, (input) =>
      admitCreate(context, resource, input, options.keepTimes === true),
    );
    const sent = admitted.map(({ members }) => members);
    const payloads = await code?.beforeCreate(context, sent, options.restoring === true);
    write.admitted = admitted.map((each, at) => ({ ...each, members: payloads?.[at] ?? {} }));
  },
};

const prepare: Step<Creation> = {
  needsTransaction: false,
  async run(context, write) {
    const { resource, inputs, options, admitted } = write;
    const keepTimes = options.keepTimes === true;
    write.records = await prepareEach(context, inputs, (input, at) =>
      prepareNew(context, resource, admitted?.[at]?.members ?? input, keepTimes, admitted?.[at]),
    );
  },
};

const keepSlugs: Step<Creation> = {
  isNeeded: (_, { options }) => options.keepSlugs === true,
  run(_, { resource, records, inputs }) {
    for (const [position, record] of records.entries()) {
      for (const { name } of uniqueSlugs(resource)) {
        const slug = own(requireObject(inputs[position]), name);
        if (typeof slug === 'string') record.next.row[name] = slug;
      }
    }
  },
};

const insert: Step<Creation> = {
  // Only in a transaction can the adapter say which of several rows broke a unique index.
  needsTransaction: ({ records }) => records.length > 1 || 'if-followed',
  async run({ adapter, actor, caller, state }, write) {
    const { resource, records } = write;
    const rows = records.map((record) => storedRow(resource, record));
    const ids = await adapter.insert(resource, rows, actor);
    for (const [position, record] of records.entries()) record.next.row.id = ids[position] ?? null;
    state?.noteWritten(resource, ids, caller);
    write.writeCount = state?.writeCount(resource);
  },
};

const tellFeatures: Step<Creation> = {
  isNeeded: (context, { resource }) => hasFeatureSteps(context, resource, 'create'),
  run(context, { resource, records, options: { restoring, linksDeferred } }) {
    const writes = records.map(({ next }) => ({ old: null, new: next.row }));
    const stored = { resource, action: 'create', writes, restoring, linksDeferred } as const;
    return runFeatureSteps(context, { ...stored, isChosen: choicesIn(records) });
  },
};

/** A create, from top to bottom. When only `insert` needs the database, it is one statement. */
const steps: Step<Creation>[] = [
  nameTranslations,
  diffTrees,
  resolveOperators,
  runBeforeHooks,
  resolveHookOperators,
  prepare,
  refuseMalformed,
  checkComposed,
  refuseSecondRecord,
  numberSlugs,
  keepSlugs,
  validate,
  checkPrior,
  insert,
  tellFeatures,
  writeRelated,
  writeChildren,
  checkWritten,
  notify,
  answerWriter,
];

/** Creates all the records or none. */
export async function createRecords(
  context: Context,
  resource: Resource,
  inputs: unknown[],
  options: CreateOptions = {},
): Promise<Answer[]> {
  context.policy.requireGrants(resource, 'create');
  if (inputs.length > context.limits.writeRecords) {
    const problem = `${inputs.length} records are too many for one request.`;
    throw limitExceeded(context.limits, 'writeRecords', problem);
  }
  const plan = options.answer === false ? null : await planAnswer(context, resource, options.query);
  if (inputs.length === 0) return [];
  const write = Object.assign(beginWrite(context, resource, 'create', inputs, options, plan), {
    options,
  });
  try {
    await runSteps(context, steps, write);
  } catch (error) {
    // Where `validate` left the links to the foreign keys, it still has the first word.
    const isRefused = error instanceof BrokenLinkError || error instanceof UniqueConstraintError;
    if (isRefused && !(await validate.isNeeded?.(context, write)))
      await requireValid(context, write);
    throw writeFailure(error, inputs.length);
  }
  return write.answers;
}

/**
 * An admin's import: a create without an answer, in two halves, so that it can check one batch while the
 * database stores another. It takes the steps that need no database now, and gives the insert.
 * Null means that another step has work to do or has refused a record: use `createRecords`.
 */
export async function prepareLoad(
  context: Context,
  resource: Resource,
  inputs: unknown[],
): Promise<(() => Promise<void>) | null> {
  context.policy.requireGrants(resource, 'create');
  const options = { keepTimes: true, linksDeferred: true, plain: true };
  const write = { ...beginWrite(context, resource, 'create', inputs, options, null), options };
  try {
    for (const step of steps.filter((each) => each !== insert && each !== answerWriter)) {
      if (step.isNeeded && !(await step.isNeeded(context, write))) continue;
      if (step.needsTransaction !== false) return null;
      await step.run(context, write);
    }
  } catch (error) {
    if (isSnaplineError(error)) return null;
    throw error;
  }
  const rows = write.records.map((record) => storedRow(resource, record));
  return context.adapter.prepareLoad(resource, rows, context.actor);
}
