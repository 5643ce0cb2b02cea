import type { ReleaseAction } from '../../client/drafts';
import { validationFailed, type Warning } from '../../core/errors';
import type { Json } from '../../core/json/value';
import { invalidQuery } from '../../core/query/problem';
import { emptyQuery, type Query } from '../../core/query/query';
import { datetime } from '../../core/schema/fields/datetime';
import type { Resource, Row } from '../../core/schema/model';
import { Problem } from '../../core/schema/problem';
import { carryOutAt, discardDraft, showingDrafts } from '../../features/drafts';
import {
  conditionOf,
  type Context,
  createRecords,
  deleteByFilter,
  type DeletePreview,
  deleteRecord,
  previewDelete,
  previewDeleteByFilter,
  type Selector,
  tallyUpserts,
  updateByFilter,
  updateRecord,
  upsertRecords,
  warningsIn,
} from '../../records';
import type { Members } from '../../records/code';
import type { Removal } from '../../records/delete';
import { versionOf } from '../../records/etag';
import { parseId } from '../../records/lookup';
import type { OperationNames } from '../capabilities/names';
import { bodyOf } from './input';
import type { Step } from './plan';
import type { Meter } from './plan/cost';
import { comparedRelations } from './plan/query';
import { find, type reads } from './reads';

/** One root field while it runs. */
export interface Mutation extends Step {
  meter: Meter;
  warn: (warnings: Warning[] | undefined) => void;
}

type Write = (context: Context, resource: Resource, mutation: Mutation) => Promise<Json>;

/** The root's filter chooses what is written, not what is answered. */
const shapeOf = ({ query }: Step): Query => ({ ...query, where: [], search: [] });

/** Someone who may write but not read names no fields, and gets the system's. */
async function answerShape({ policy }: Context, resource: Resource, step: Step): Promise<Query> {
  const { locale } = step.query;
  return (await policy.view(resource)) ? shapeOf(step) : { ...emptyQuery(), locale };
}

function timeIn({ args }: Step, field: string): string | undefined {
  if ((args[field] ?? null) === null) return undefined;
  const time = datetime.parse(args[field], { type: 'datetime' });
  if (!(time instanceof Problem)) return String(time);
  throw validationFailed([{ field, rule: time.rule, message: time.describe(field) }]);
}

function ifMatchOf(step: Step): string | null {
  const time = timeIn(step, 'ifUpdatedAt');
  return time === undefined ? null : versionOf({ updated_at: time });
}

async function targetOf(context: Context, resource: Resource, step: Step): Promise<Removal> {
  const condition = await conditionOf(context, resource, step.query);
  return { id: String(step.args.id), ifMatch: ifMatchOf(step), condition };
}

function selectorOf({ query, args: { all, max } }: Step): Selector {
  if (typeof max === 'number' && max < 0) {
    throw invalidQuery('max', 'type', `max must be 0 or more, not ${max}.`);
  }
  return { query, all: all === true, max: typeof max === 'number' ? max : undefined };
}

function bodiesOf(resource: Resource, { args, meter }: Mutation): Members[] {
  return [args.input].flat().map((input) => bodyOf(resource, input, meter));
}

async function createAll(context: Context, resource: Resource, step: Mutation): Promise<Row[]> {
  const query = await answerShape(context, resource, step);
  const written = await createRecords(context, resource, bodiesOf(resource, step), { query });
  step.warn(warningsIn(written, Array.isArray(step.args.input)));
  return written.map(({ record }) => record);
}

const upsert: Write = async (context, resource, step) => {
  const { on, onConflict, input } = step.args;
  const results = await upsertRecords(context, resource, bodiesOf(resource, step), {
    query: await answerShape(context, resource, step),
    on: [on].flat().map(String),
    onConflict: onConflict === 'ignore' ? 'ignore' : 'update',
  });
  const answers = results.map(({ answer }) => answer);
  step.warn(warningsIn(answers, Array.isArray(input)));
  const records = answers.map((answer) => answer?.record ?? null);
  return { ...tallyUpserts(results), records, record: records[0] ?? null };
};

const update =
  (deep: boolean): Write =>
  async (context, resource, step) => {
    const { id, ...conditions } = await targetOf(context, resource, step);
    const shape = await answerShape(context, resource, step);
    const compared = deep ? comparedRelations(step, context.limits) : [];
    const query = { ...shape, populate: new Map([...shape.populate, ...compared]) };
    const [body] = bodiesOf(resource, step);
    const answer = await updateRecord(context, resource, id, body, { ...conditions, query, deep });
    step.warn(warningsIn([answer], false));
    return answer.record;
  };

const carryOut =
  (action: ReleaseAction): Write =>
  async (context, resource, step) => {
    const id = parseId(resource, String(step.args.id));
    await carryOutAt(
      context,
      { resource, id, action, ifMatch: ifMatchOf(step) },
      timeIn(step, 'at'),
    );
    const query = await answerShape(context, resource, step);
    return (query && (await find(showingDrafts(context), resource, { ...step, query }))) ?? { id };
  };

function previewAnswer({
  affected,
  deleted,
  unlinked,
}: DeletePreview & { affected: number }): Json {
  const listed = (counts: Record<string, number>): Json =>
    Object.entries(counts).map(([resource, count]) => ({ resource, count }));
  return { affected, deleted: listed(deleted), unlinked: listed(unlinked) };
}

export const writes: Record<Exclude<keyof OperationNames, keyof typeof reads>, Write> = {
  create: async (context, resource, step) => (await createAll(context, resource, step))[0] ?? null,
  createMany: createAll,
  upsert,
  upsertMany: upsert,
  update: update(false),
  save: update(true),
  publish: carryOut('publish'),
  unpublish: carryOut('unpublish'),
  async discard(context, resource, step) {
    const id = String(step.args.id);
    await discardDraft(context, resource, { id, ifMatch: ifMatchOf(step) });
    return id;
  },
  async updateMany(context, resource, step) {
    const [body] = bodiesOf(resource, step);
    const { affected, warnings } = await updateByFilter(context, resource, selectorOf(step), body);
    step.warn(warnings);
    return { affected };
  },
  async delete(context, resource, step) {
    const { id, ...conditions } = await targetOf(context, resource, step);
    const query = await answerShape(context, resource, step);
    const record = query && (await find(context, resource, { ...step, query }));
    await deleteRecord(context, resource, id, conditions);
    return record ?? { id };
  },
  async deleteMany(context, resource, step) {
    const { affected } = await deleteByFilter(context, resource, selectorOf(step));
    return { affected };
  },
  async previewDelete(context, resource, step) {
    const target = await targetOf(context, resource, step);
    return previewAnswer({ ...(await previewDelete(context, resource, [target])), affected: 1 });
  },
  previewDeleteMany: async (context, resource, step) =>
    previewAnswer(await previewDeleteByFilter(context, resource, selectorOf(step))),
};
