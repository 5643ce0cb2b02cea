import { SnaplineError } from '../core/errors';
import { own } from '../core/json/value';
import { oneOf } from '../core/query/filter';
import { type Field, idOf, type Key, type Resource, storedFields } from '../core/schema/model';
import type { Context } from './context';
import type { Removal } from './delete';
import type { Answer } from './etag';
import { parseId, recordNotFound } from './lookup';
import { requireFreshOutside } from './transaction/stale-reads';
import { answerWriter, planAnswer } from './write/answer';
import { requireObject } from './write/body';
import { checkComposed, checkPrior, checkWritten } from './write/checks';
import { writeChildren } from './write/children';
import { admitUpdate, prepareChanged, type FieldRows, fieldRows } from './write/prepare-changed';
import { type LockedRecord, lockRecords } from './write/locked';
import { diffTrees } from './write/nested/deep';
import { writeRelated } from './write/nested/related';
import { choicesIn } from './write/links';
import { notify } from './write/notify';
import { rebase, resolveHookOperators, resolveOperators } from './write/operators';
import {
  beginWrite,
  type Change,
  prepareEach,
  storedRow,
  type Write,
  type WriteOptions,
} from './write/pending';
import { eachRecord, labelled, writeFailure } from './write/problems';
import { numberSlugs } from './write/slugs';
import { runSteps, type Step } from './write/steps';
import { storeUpdates } from './write/store';
import { validate } from './write/valid';
import { nameTranslations } from './write/languages';

export interface UpdateOptions extends WriteOptions {
  /** Resets the writable fields that a body leaves out, as `PUT` does. */
  replace?: boolean;
}

interface Update extends Write {
  changes: Change[];
  replace?: boolean;
  rows: FieldRows;
  /** Each change with its stored record. */
  locked: [Change, LockedRecord][];
}

const lock: Step<Update> = {
  async run(context, write) {
    const { resource, changes, rows } = write;
    const tests = [...rows.update.values(), ...rows.read.values()];
    write.locked = await lockRecords(context, resource, 'update', changes, tests);
    write.olds = write.locked.map(([, { row }]) => row);
    write.writeCount = context.state?.writeCount(resource);
  },
};

const nameChangedTranslations: Step<Update> = {
  ...nameTranslations,
  async run(context, write) {
    await nameTranslations.run(context, write);
    for (const [at, [change]] of write.locked.entries()) change.body = write.inputs[at];
  },
};

const runBeforeHooks: Step<Update> = {
  async run(context, write) {
    const { resource, locked, inputs, rows, code } = write;
    if (!code) return;
    write.admitted = await eachRecord(locked, ([change, target], at) =>
      admitUpdate(
        context,
        resource,
        { ...change, sent: change.body, body: inputs[at] },
        target,
        rows,
        code,
      ),
    );
  },
};

/** A hook or a nested record may have written to these very records. The update builds on that. */
const reread: Step<Update> = {
  isNeeded: ({ state }, { resource, writeCount }) => state?.writeCount(resource) !== writeCount,
  async run(context, write) {
    const { resource, locked, olds } = write;
    const query = { where: oneOf(resource.id, olds.map(idOf)), fields: storedFields(resource) };
    const found = await context.adapter.find(resource, query);
    const byId = new Map(found.map(({ row }) => [idOf(row), row]));
    for (const [at, [change, target]] of locked.entries()) {
      const row = byId.get(change.id);
      if (!row) throw labelled(recordNotFound(resource, change.id), at, locked.length);
      rebase(write, at, requireObject(change.body));
      olds[at] = target.row = row;
    }
  },
};

const refuseLostUpdates: Step<Update> = {
  isNeeded: ({ callOptions }) => callOptions.reads !== undefined,
  run(context, { resource, inputs, olds, extras }) {
    for (const [at, old] of olds.entries()) {
      const body = requireObject(inputs[at]);
      const isOverwritten = (field: Field): boolean =>
        (own(body, field.name) ?? own(body, field.relation?.name ?? '')) !== undefined &&
        !extras[at]?.computed.has(field);
      requireFreshOutside(context, resource, old, isOverwritten);
    }
  },
};

const prepare: Step<Update> = {
  async run(context, write) {
    const { resource, locked, inputs, rows, admitted } = write;
    write.records = await prepareEach(context, locked, ([change, target], at) =>
      prepareChanged(
        context,
        resource,
        { ...change, sent: change.body, body: inputs[at] },
        target,
        rows,
        admitted?.[at],
      ),
    );
  },
};

const store: Step<Update> = {
  async run(context, write) {
    const { resource, records } = write;
    const updates = records.map((record) => ({
      old: record.old ?? {},
      new: storedRow(resource, record),
    }));
    await storeUpdates(context, resource, updates, undefined, choicesIn(records));
    write.writeCount = context.state?.writeCount(resource);
  },
};

/** An update, from top to bottom. */
const steps: Step<Update>[] = [
  lock,
  nameChangedTranslations,
  diffTrees,
  resolveOperators,
  refuseLostUpdates,
  runBeforeHooks,
  reread,
  resolveHookOperators,
  prepare,
  checkComposed,
  numberSlugs,
  validate,
  checkPrior,
  store,
  writeRelated,
  writeChildren,
  checkWritten,
  notify,
  answerWriter,
];

/** Updates all the records or none. */
export async function updateRecords(
  context: Context,
  resource: Resource,
  given: Change[],
  options: UpdateOptions = {},
): Promise<Answer[]> {
  context.policy.requireGrants(resource, 'update');
  const plan = options.answer === false ? null : await planAnswer(context, resource, options.query);
  const changes = given.map((change) => ({ ...change, id: parseId(resource, change.id) }));
  if (new Set(changes.map(({ id }) => id)).size < changes.length) {
    throw new SnaplineError(
      'INVALID_BODY',
      `One record of ${resource.name} is changed twice in the same write.`,
    );
  }
  const bodies = changes.map(({ body }) => body);
  const begun = beginWrite(context, resource, 'update', bodies, options, plan);
  const write: Update = {
    ...begun,
    changes,
    replace: options.replace,
    ifMatch: changes[0]?.ifMatch,
    rows: await fieldRows(context, resource, options.replace === true, begun.nesting.language),
    locked: [],
  };
  await runSteps(context, steps, write).catch((error: unknown) => {
    throw writeFailure(error, changes.length);
  });
  return write.answers;
}

export async function updateRecord(
  context: Context,
  resource: Resource,
  id: Key,
  body: unknown,
  options: UpdateOptions & Omit<Removal, 'id'> = {},
): Promise<Answer> {
  const [written] = await updateRecords(
    context,
    resource,
    [{ id, body, ifMatch: options.ifMatch, condition: options.condition }],
    options,
  );
  if (!written) throw new Error('An update gave no answer.');
  return written;
}
