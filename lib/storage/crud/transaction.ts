import { validationFailed } from '../../core/errors';
import { idKinds } from '../../core/schema/fields/id';
import {
  idOf,
  type Key,
  keysIn,
  type Resource,
  type Row,
  storedFields,
} from '../../core/schema/model';
import type { Savepoint } from '../../platform/database/participants';
import { UniqueConstraintError, type Update } from '../adapter';
import { eventData } from '../event';
import type { StorageTransaction } from '../storage';
import { project } from '../tables/select';
import { requireUnique, uniqueSets } from '../tables/unique';
import { CrudReader, type Overlay } from './reader';
import type { CrudStore } from './store';

type Step = { resource: Resource; id: Key } & (
  | { kind: 'created' }
  | { kind: 'updated'; before: Row; fields: string[] }
  /** `before` is set once the store has really deleted it. */
  | { kind: 'deleted'; before?: Row }
);

const only = (names: string[], row: Row): Row =>
  Object.fromEntries(names.map((name) => [name, row[name] ?? null]));

/**
 * The store has no transactions. Creates and updates go to it at once, since it makes the ids and
 * may refuse, and are undone by their opposites. A delete may take more than Snapline knows of, so it
 * waits for the commit, unless a new record needs its place.
 */
export class CrudTransaction extends CrudReader implements StorageTransaction {
  private steps: Step[] = [];

  constructor(
    store: CrudStore,
    private readonly end: () => void,
  ) {
    super(store);
  }

  /** The records as others must still see them. */
  committedRows({ uid }: Resource): Overlay {
    const overlay: Overlay = new Map();
    for (const step of this.steps.toReversed().filter(({ resource }) => resource.uid === uid)) {
      if (step.kind === 'created') overlay.set(step.id, null);
      else if (step.before) overlay.set(step.id, step.before);
    }
    return overlay;
  }

  async insert(resource: Resource, given: Row[]): Promise<Key[]> {
    const rows = given.map((row) => project(storedFields(resource), row));
    const givenIds = rows.flatMap(({ id }) => keysIn(id));
    await this.makeRoom(resource, givenIds);
    const present = await this.rivalsOf(resource, givenIds);
    const taken = new Set(present.keys());
    const repeated = rows.findIndex(({ id }) =>
      keysIn(id).some((key) => taken.size === taken.add(key).size),
    );
    if (repeated >= 0) throw new UniqueConstraintError(resource, [resource.id], repeated);
    requireUnique(
      resource,
      present,
      rows.map((row, at) => ({ ...row, id: row.id ?? `\0${at}` })),
    );

    const ids: Key[] = [];
    for (const [index, row] of rows.entries()) {
      const wanted = row.id ?? idKinds[resource.definition.idType].generate();
      const id = await this.store.create(resource, { ...row, id: wanted });
      this.steps.push({ kind: 'created', resource, id });
      if (row.id !== null && row.id !== id && resource.definition.idType === 'integer') {
        const message = `id cannot be given, because the adapter of ${resource.name} makes its own.`;
        throw validationFailed([{ field: 'id', rule: 'type', message }], index);
      }
      ids.push(id);
    }
    return ids;
  }

  async update(resource: Resource, updates: Update[]): Promise<void> {
    const present = await this.rivalsOf(
      resource,
      updates.map(({ old }) => idOf(old)),
    );
    const names = storedFields(resource).map(({ name }) => name);
    const changes = updates.flatMap((update) => {
      const before = present.get(idOf(update.old));
      const { updated } = eventData(update.old, update.new).changes;
      const fields = names.filter((name) => updated.includes(name));
      return before ? { before, fields, values: only(fields, update.new) } : [];
    });
    requireUnique(
      resource,
      present,
      changes.map(({ before, values }) => ({ ...before, ...values })),
    );
    for (const { before, fields, values } of changes) {
      const id = idOf(before);
      await this.store.update(resource, id, values);
      this.steps.push({ kind: 'updated', resource, id, before, fields });
    }
  }

  async delete(resource: Resource, ids: Key[]): Promise<void> {
    for (const id of ids) this.steps.push({ kind: 'deleted', resource, id });
  }

  async savepoint(): Promise<Savepoint> {
    const { length } = this.steps;
    return { release: async () => undefined, rollback: () => this.undoAfter(length) };
  }

  async commit(): Promise<void> {
    for (const { resource, id } of this.waitingDeletes()) await this.store.delete(resource, id);
    this.steps = [];
  }

  async close(): Promise<void> {
    try {
      await this.undoAfter(0);
    } finally {
      this.end();
    }
  }

  protected overlayOf({ uid }: Resource): Overlay {
    const deleted = this.waitingDeletes().filter(({ resource }) => resource.uid === uid);
    return new Map(deleted.map(({ id }) => [id, null]));
  }

  private waitingDeletes(): Extract<Step, { kind: 'deleted' }>[] {
    return this.steps.filter((step) => step.kind === 'deleted').filter(({ before }) => !before);
  }

  /** Carries out the deletes of records whose ids or unique values the store would still guard. */
  private async makeRoom(resource: Resource, ids: Key[]): Promise<void> {
    const hasUniques = uniqueSets(resource).length > 0;
    const inTheWay = this.waitingDeletes().filter(
      (step) => step.resource.uid === resource.uid && (hasUniques || ids.includes(step.id)),
    );
    const rows = await this.store.some(
      resource,
      inTheWay.map(({ id }) => id),
    );
    for (const step of inTheWay) {
      await this.store.delete(resource, step.id);
      step.before = rows.get(step.id);
    }
  }

  /** These records, and all the others if a unique value must be checked against them. */
  private rivalsOf(resource: Resource, ids: Key[]): Promise<Map<Key, Row>> {
    return this.rowsOf(resource, uniqueSets(resource).length > 0 ? undefined : ids);
  }

  /** One step that cannot be undone does not keep the others from it. */
  private async undoAfter(length: number): Promise<void> {
    const failures: unknown[] = [];
    for (const step of this.steps.slice(length).reverse()) {
      await this.undo(step).catch((error: unknown) => failures.push(error));
      this.steps.pop();
    }
    if (failures.length > 0) throw failures[0];
  }

  private async undo(step: Step): Promise<void> {
    const { resource, id } = step;
    if (step.kind === 'created') await this.store.delete(resource, id);
    if (step.kind === 'deleted' && step.before) await this.store.create(resource, step.before);
    if (step.kind === 'updated')
      await this.store.update(resource, id, only(step.fields, step.before));
  }
}
