import { randomUUID } from 'node:crypto';
import { SnaplineError } from '../core/errors';
import { type Filter, oneOf } from '../core/query/filter';
import { idOf, type Key, type Resource, type Row, storedFields } from '../core/schema/model';
import { BrokenLinkError } from '../storage/adapter';
import type { WriteCode } from './code';
import type { Context, RuleWrite } from './context';
import { parseId } from './lookup';
import { collectDoomed, type Doomed, releaseLinks, requireNotInUse } from './write/cascade';
import { countEffects, type DeletePreview } from './write/delete-preview';
import { hasFeatureSteps, runFeatureSteps } from './write/feature-steps';
import { grantsOn, type LockedRecord, lockRecords, requirePreconditions } from './write/locked';
import { notifyWritten } from './write/notify';
import { eachRecord } from './write/problems';
import { runSteps, type Step } from './write/steps';

/** A record to write, and what must be true of it at that moment. */
export interface Removal {
  id: Key;
  /** An `If-Match` header. */
  ifMatch?: string | null;
  /** From `conditionOf`. */
  condition?: Filter;
}

/** The deletions of one resource that its rules or its code must hear of. */
interface Watched {
  resource: Resource;
  writes: (RuleWrite & { old: Row })[];
  code: WriteCode | undefined;
}

interface Deletion {
  resource: Resource;
  removals: Removal[];
  code: WriteCode | undefined;
  /** Ties together the events of all that this delete does. */
  deletionId: string;
  locked: [Removal, LockedRecord][];
  doomed: Doomed;
  watched: Watched[];
}

const lock: Step<Deletion> = {
  async run(context, deletion) {
    deletion.locked = await lockRecords(context, deletion.resource, 'delete', deletion.removals);
  },
};

/** Before the cascade is worked out, so that a hook can first move or delete what is in the way. */
const runBeforeHooks: Step<Deletion> = {
  async run(context, { resource, locked, code }) {
    await eachRecord(locked, async ([removal, record]) => {
      await grantsOn(context, resource, 'delete', record);
      requirePreconditions(context, resource, removal, record);
      await code?.beforeDelete(context, record.row);
    });
  },
};

const followCascade: Step<Deletion> = {
  async run(context, deletion) {
    const rows = deletion.locked.map(([, { row }]) => row);
    deletion.doomed = await collectDoomed(context, deletion.resource, rows);
  },
};

/** Reads the records that rules or code will be told of, while they are still there. */
const readWatched: Step<Deletion> = {
  async run(context, deletion) {
    for (const [resource, rows] of deletion.doomed) {
      const isRoot = resource === deletion.resource;
      const code = isRoot ? deletion.code : context.code?.writing(context, resource, 'delete');
      const hasSteps = hasFeatureSteps(context, resource, 'delete');
      if (!code && !hasSteps && !context.rules.has(resource.uid)) continue;
      const query = { where: oneOf(resource.id, [...rows.keys()]), fields: storedFields(resource) };
      const found = await context.adapter.find(resource, query);
      const writes = found.map(({ row }) => ({ old: row, new: null, inputs: {} }));
      deletion.watched.push({ resource, writes, code });
    }
  },
};

const runCascadeHooks: Step<Deletion> = {
  async run(context, deletion) {
    const asked = new Set(deletion.removals.map(({ id }) => id));
    for (const { resource, writes, code } of deletion.watched) {
      for (const { old } of writes) {
        const isCascade = resource !== deletion.resource || !asked.has(idOf(old));
        if (isCascade) await code?.beforeDelete(context, old);
      }
    }
  },
};

const refuseInUse: Step<Deletion> = {
  run: (context, { doomed }) => requireNotInUse(context, doomed),
};

const unlink: Step<Deletion> = {
  run: (context, { doomed, deletionId }) => releaseLinks(context, doomed, deletionId),
};

const erase: Step<Deletion> = {
  run({ adapter, actor }, { doomed, deletionId }) {
    const ids = [...doomed].map(([each, rows]): [Resource, Key[]] => [each, [...rows.keys()]]);
    return adapter.delete(new Map(ids), actor, deletionId);
  },
};

const tellFeatures: Step<Deletion> = {
  async run(context, { watched }) {
    for (const { resource, writes } of watched) {
      await runFeatureSteps(context, { resource, action: 'delete', writes });
    }
  },
};

const notify: Step<Deletion> = {
  async run(context, { watched }) {
    for (const { resource, writes, code } of watched) {
      await notifyWritten(context, resource, writes, code);
    }
  },
};

/** A delete, from top to bottom. */
const steps: Step<Deletion>[] = [
  lock,
  runBeforeHooks,
  followCascade,
  readWatched,
  runCascadeHooks,
  refuseInUse,
  unlink,
  erase,
  tellFeatures,
  notify,
];

function beginDeletion(context: Context, resource: Resource, given: Removal[]): Deletion {
  context.policy.requireGrants(resource, 'delete');
  return emptyDeletion(context, resource, given);
}

function emptyDeletion(context: Context, resource: Resource, given: Removal[]): Deletion {
  return {
    resource,
    removals: given.map((removal) => ({ ...removal, id: parseId(resource, removal.id) })),
    code: context.code?.writing(context, resource, 'delete'),
    deletionId: randomUUID(),
    locked: [],
    doomed: new Map(),
    watched: [],
  };
}

/** Deletes all the records or none, and does what each relation to them says. Each record touched gets its event. */
export async function deleteRecords(
  context: Context,
  resource: Resource,
  removals: Removal[],
): Promise<void> {
  await runSteps(context, steps, beginDeletion(context, resource, removals)).catch(
    (error: unknown) => {
      if (!(error instanceof BrokenLinkError)) throw error;
      throw new SnaplineError(
        'RECORD_IN_USE',
        `A table outside Snapline refers to this record of ${resource.name}.`,
        { cause: error },
      );
    },
  );
}

/** Does what the links to these records say. They are not live, and so have no rows or hooks of their own. */
export function deleteUnpublished(
  context: Context,
  resource: Resource,
  rows: Row[],
): Promise<void> {
  const locked = rows.map((row): Deletion['locked'][number] => [
    { id: idOf(row) },
    { row, grants: [], matches: () => false },
  ]);
  const deletion = {
    ...emptyDeletion(
      context,
      resource,
      locked.map(([removal]) => removal),
    ),
    locked,
  };
  return runSteps(context, steps.slice(steps.indexOf(followCascade)), deletion);
}

export function deleteRecord(
  context: Context,
  resource: Resource,
  id: Key,
  options: Omit<Removal, 'id'> = {},
): Promise<void> {
  return deleteRecords(context, resource, [{ ...options, id }]);
}

/** Refuses as the delete would, but runs no hook and writes nothing. It counts only what the caller may read. */
export function previewDelete(
  outside: Context,
  resource: Resource,
  removals: Removal[],
): Promise<DeletePreview> {
  return outside.transaction(async (context) => {
    const deletion = { ...beginDeletion(context, resource, removals), code: undefined };
    await runSteps(context, [lock, runBeforeHooks, followCascade, refuseInUse], deletion);
    return countEffects(context, deletion.doomed);
  });
}
