import { isDeepStrictEqual } from 'node:util';
import { refusal } from '../../core/access/policy';
import { chunksOf } from '../../storage/chunks';
import { quote } from '../../core/errors';
import { and, equals, everything, type Filter, oneOf } from '../../core/query/filter';
import type { Query } from '../../core/query/query';
import type { Answer, Context } from '../../records';
import { answer, planAnswer } from '../../records/write/answer';
import { readBody, strayProblems } from '../../records/write/body';
import { requireLinkTargets } from '../../records/write/deferred-links';
import { requireNoProblems, writeFailure } from '../../records/write/problems';
import { reserve } from '../../records/transaction/state';
import { uniqueSlugs } from '../../records/write/slugs';
import {
  type Field,
  type Key,
  type Resource,
  type Row,
  storedFields,
} from '../../core/schema/model';
import { isMadeOnce } from '../../core/schema/sources';
import { rejoin } from '../tenants/former-members';
import { type DeletedRecord, cascadeOf, groupedBy } from './deletion';
import { eventChunks, numbered, type StoredEvent } from './events';
import { permitUndelete, requireDeletable, requireOrdinary } from './permit';
import { explaining, type Explanation, requireFit } from './refusals';
import { relink } from './relink';
import { type Body, bodyFor, revive, unbound } from './revive';
import { findDeleted, type Subject } from './subject';
import type { PastRow, Versions } from './versions';

export interface Undelete {
  subject: Subject;
  /** The subject's newest event. */
  goneAt: StoredEvent;
  version: PastRow;
  /** The fields that the caller may read on `version`. */
  readable: Field[];
  values: Body;
  related: boolean;
  query?: Query;
}

/** The fields that the caller may read on every record, which a refusal can therefore quote. */
async function openFields({ policy }: Context, resource: Resource): Promise<Field[]> {
  const view = await policy.view(resource);
  if (view?.rows !== everything) return [];
  return resource.fields.filter((field) => view.field(field) === everything);
}

async function explanationFor(
  context: Context,
  resource: Resource,
  events: StoredEvent[],
): Promise<Explanation> {
  return {
    outcome: 'A record that was deleted with this one cannot come back.',
    outcomeOf: (index) =>
      `The record ${quote(events[index]?.recordId)} of ${resource.name}, deleted with this one, cannot come back.`,
    remedy: 'Send "related": false to bring this one back alone.',
    readable: await openFields(context, resource),
  };
}

/** Reads the cascaded records' values a chunk at a time, for `work`, whose refusals it explains. */
async function eachChunk(
  context: Context,
  versions: Versions,
  cascaded: DeletedRecord[],
  work: (resource: Resource, bodies: Body[], seqs: number[]) => Promise<void>,
): Promise<void> {
  for (const [resource, all] of groupedBy(cascaded, (deleted) => deleted.resource)) {
    requireOrdinary(context, resource);
    for (const seqs of chunksOf(all.map(({ seq }) => seq))) {
      for await (const events of eventChunks(context.session, numbered(seqs))) {
        const rows = await versions.statesIn(resource, events);
        const bodies = rows.map(({ row }) => bodyFor(row));
        const deletedAt = events.map(({ seq }) => seq);
        await explaining(await explanationFor(context, resource, events), () => {
          for (const [index, { unfit }] of rows.entries())
            requireFit(unfit, resource.fields, index);
          return work(resource, bodies, deletedAt);
        });
      }
    }
  }
}

/** The caller's `values` by field name, without what a create would drop. */
async function chosenValues(context: Context, resource: Resource, given: Body): Promise<Body> {
  const body = readBody(context, resource, 'create', given);
  requireNoProblems([await strayProblems(context, resource, body)]);
  const stored = [...body.values].filter(([field]) => field.storage !== 'children');
  return Object.fromEntries(stored.map(([field, value]) => [field.name, value]));
}

/** What the caller cannot read on an earlier version stays as it last was, as in any restore. */
function targetOf({ subject, version, readable }: Undelete): PastRow {
  const target: PastRow = { row: {}, unfit: {} };
  for (const field of storedFields(subject.resource)) {
    const { name } = field;
    const isInVersion = Object.hasOwn(version.row, name) || Object.hasOwn(version.unfit, name);
    const source =
      isInVersion && !field.system && readable.includes(field) ? version : subject.last;
    for (const part of ['row', 'unfit'] as const) {
      if (Object.hasOwn(source[part], name)) target[part][name] = source[part][name] ?? null;
    }
  }
  return target;
}

function failedCheck({ caller }: Context, { name }: Resource): Error {
  return refusal(caller, `This record of ${name} would fail a check that your permission sets.`);
}

async function answerIfAllowed(context: Context, call: Undelete, checks: Filter): Promise<Answer> {
  const { resource, id } = call.subject;
  const where = and(equals(resource.id, id), checks);
  const found = await context.adapter.find(resource, { where, fields: storedFields(resource) });
  const plan = await planAnswer(context, resource, call.query);
  const [written] = await answer(
    context,
    plan,
    found.map(({ row }) => row),
  );
  if (written) return written;
  throw failedCheck(context, resource);
}

/** Records of one resource that one delete took. */
interface Return {
  resource: Resource;
  returning: { goneAt: StoredEvent; body: Body; values: Body; unfit: Row }[];
  related: boolean;
  explanation: Explanation;
}

async function writeBack(
  context: Context,
  versions: Versions,
  { resource, returning, related, explanation }: Return,
): Promise<void> {
  const events = returning.map(({ goneAt }) => goneAt);
  const bodies = returning.map(({ body }) => body);
  const roots = related ? events : [];
  const { cascaded, releases } = await cascadeOf(context, versions, resource, roots);
  const all = unbound(context);
  const write = async (): Promise<void> => {
    await explaining(explanation, () => {
      for (const [index, { unfit, values }] of returning.entries()) {
        const unchosen = resource.fields.filter(({ name }) => !Object.hasOwn(values, name));
        requireFit(unfit, unchosen, index);
      }
      return revive(
        context,
        resource,
        bodies,
        events.map(({ seq }) => seq),
      );
    });
    await eachChunk(context, versions, cascaded, (...chunk) => revive(context, ...chunk));

    await explaining(explanation, async () => {
      await requireLinkTargets(
        context,
        resource,
        returning.map(({ values }) => values),
      );
      await requireLinkTargets(all, resource, bodies);
    });
    await eachChunk(context, versions, cascaded, (each, some) =>
      requireLinkTargets(all, each, some),
    );
    await relink(all, versions, releases, events[0]?.deletionId ?? undefined);
  };
  await context.adapter.deferringLinks(write).catch((error: unknown) => {
    throw writeFailure(error, 1);
  });
}

/** Within a transaction: brings back a deleted record, and what its delete took with it. */
export async function undelete(
  context: Context,
  versions: Versions,
  call: Undelete,
): Promise<Answer> {
  const { subject, goneAt } = call;
  const { resource } = subject;
  const { row, unfit } = targetOf(call);
  const values = await chosenValues(context, resource, call.values);
  await requireDeletable(context, resource, [subject.last.row]);
  const checks = await permitUndelete(context, subject, row, values);
  const body = { ...bodyFor(row), ...values };
  for (const { name, definition } of uniqueSlugs(resource)) {
    if (isMadeOnce(definition)) continue;
    if (Object.hasOwn(values, definition.generatedFrom?.sourceField ?? '')) body[name] = undefined;
  }
  const outcome = 'This record cannot come back as it was.';
  const explanation = { outcome, readable: call.readable };
  const returning = [{ goneAt, body, values, unfit }];
  await writeBack(context, versions, { resource, returning, related: call.related, explanation });
  const tenant = resource.tenancy?.tenant;
  if (!call.related && tenant?.resource === resource) {
    await rejoin(context, tenant, subject.id, goneAt.deletionId);
  }
  return answerIfAllowed(context, call, checks);
}

/** `undelete` for many records as they last were. The statements do not grow with their number. */
export async function undeleteAll(
  context: Context,
  versions: Versions,
  resource: Resource,
  ids: Key[],
): Promise<void> {
  // A deleted record has no row to lock, so undeletes and purges of a resource take turns.
  await reserve(context, resource, resource.id);
  const subjects = await findDeleted(context, versions, resource, ids);
  await requireDeletable(
    context,
    resource,
    subjects.map(({ last }) => last.row),
  );
  const tests: { checks: Filter; ids: Key[] }[] = [];
  for (const subject of subjects) {
    const checks = await permitUndelete(context, subject, subject.last.row, {});
    const same = tests.find((test) => isDeepStrictEqual(test.checks, checks));
    if (same) same.ids.push(subject.id);
    else if (checks !== everything) tests.push({ checks, ids: [subject.id] });
  }

  for (const some of groupedBy(subjects, ({ goneAt }) => goneAt.deletionId).values()) {
    const explanation: Explanation = {
      outcome: `The records of ${resource.name} cannot come back as they were.`,
      outcomeOf: (index) =>
        `The record ${quote(some[index]?.id)} of ${resource.name} cannot come back as it was.`,
      remedy: 'Nothing was changed.',
      readable: resource.fields.filter((field) =>
        some.every(({ fields }) => fields.includes(field)),
      ),
    };
    const returning = some.map(({ goneAt, last: { row, unfit } }) => ({
      goneAt,
      body: bodyFor(row),
      values: {},
      unfit,
    }));
    await writeBack(context, versions, { resource, returning, related: true, explanation });
  }
  for (const { checks, ids: tested } of tests) {
    const passing = await context.adapter.count(
      resource,
      and(oneOf(resource.id, tested), checks),
      [],
    );
    if (passing < tested.length) throw failedCheck(context, resource);
  }
}
