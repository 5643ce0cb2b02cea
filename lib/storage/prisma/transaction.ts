import type { Savepoint } from '../../platform/database/participants';
import { validationFailed } from '../../core/errors';
import type { Json } from '../../core/json/value';
import { idKinds } from '../../core/schema/fields/id';
import {
  type Field,
  idOf,
  type Key,
  type Resource,
  type Row,
  storedFields,
} from '../../core/schema/model';
import type { Update } from '../adapter';
import { eventData } from '../event';
import type { StorageTransaction } from '../storage';
import { fitsColumn, toPrisma } from './columns';
import { translateFailure } from './failures';
import { isFilledIn } from './fields';
import type { Arguments, Client, Mappings, TransactionClient } from './mapping';
import { PrismaReader } from './reader';
import { attribute } from './schema';
import { keyRefusal, requireCreatable, requireSameKey, requireTable } from './refusals';
import { noTime, rowOf, selectOf, targetsOf } from './values';

const connectTimeout = 10_000;
/** It lasts as long as the PostgreSQL transaction that it has joined, an import for example. */
const longestTransaction = 24 * 60 * 60 * 1_000;

/** Prisma needs a marker, not null, to clear a Json field. */
const databaseNull = async (): Promise<unknown> =>
  (await import('@prisma/client/runtime/client')).DbNull;

class PrismaTransaction extends PrismaReader implements StorageTransaction {
  private savepoints = 0;

  constructor(
    protected override readonly client: TransactionClient,
    mappings: Mappings,
    maxScan: number,
    private readonly end: (commits: boolean) => Promise<void>,
  ) {
    super(client, mappings, maxScan);
  }

  async insert(resource: Resource, rows: Row[]): Promise<Key[]> {
    requireTable(resource, this.mappings.of(resource));
    requireCreatable(resource, this.mappings.of(resource));
    const select = selectOf(this.mappings, resource, []);
    const ids: Key[] = [];
    for (const [index, row] of rows.entries()) {
      const id = this.newId(resource, row, index);
      const data = await this.dataOf(resource, { ...row, id }, storedFields(resource), 'connect');
      const made = await this.attempt(resource, 'create', { data, select }, index);
      const stored = idOf(rowOf(this.mappings, resource, [resource.id], made));
      const isJoined = this.mappings.partsOf(resource, resource.id) !== undefined;
      if (isJoined && id !== null && id !== stored) throw keyRefusal(stored, index);
      ids.push(stored);
    }
    return ids;
  }

  async update(resource: Resource, updates: Update[]): Promise<void> {
    requireTable(resource, this.mappings.of(resource));
    const select = selectOf(this.mappings, resource, []);
    for (const [index, update] of updates.entries()) {
      const { updated } = eventData(update.old, update.new).changes;
      const fields = storedFields(resource).filter(({ name }) => updated.includes(name));
      requireSameKey(this.mappings, resource, fields, update.new, index);
      const data = await this.dataOf(resource, update.new, fields, 'set');
      const [where = { OR: [] }] = targetsOf(this.mappings, resource, idOf(update.old));
      // `update` would want a composite key under a name of its own.
      if (Object.keys(select).length > 1)
        await this.attempt(resource, 'updateMany', { where, data }, index);
      else await this.attempt(resource, 'update', { where, data, select }, index);
    }
  }

  async delete(resource: Resource, ids: Key[]): Promise<void> {
    requireTable(resource, this.mappings.of(resource));
    const key = this.mappings.columnOf(resource, resource.id);
    const where = key
      ? { [key.name]: { in: toPrisma(key, ids) } }
      : { OR: targetsOf(this.mappings, resource, ids) };
    await this.attempt(resource, 'deleteMany', { where });
  }

  async savepoint(): Promise<Savepoint> {
    const name = `snapline_${++this.savepoints}`;
    const run = async (command: string): Promise<void> =>
      void (await this.client.$executeRawUnsafe(`${command} ${name}`));
    await run('SAVEPOINT');
    return {
      release: () => run('RELEASE SAVEPOINT'),
      rollback: () => run('ROLLBACK TO SAVEPOINT').then(() => run('RELEASE SAVEPOINT')),
    };
  }

  commit(): Promise<void> {
    return this.end(true);
  }

  close(): Promise<void> {
    return this.end(false).catch(() => undefined);
  }

  /** Null leaves it to the model's default, or to the columns that it is made of. */
  private newId(resource: Resource, row: Row, index: number): Json {
    const key = this.mappings.columnOf(resource, resource.id);
    if (!key) return row.id ?? null;
    // A key that is also a foreign key has a second field, which is the relation.
    const second = resource.fields.find(
      (field) => !field.system && this.mappings.columnOf(resource, field) === key,
    );
    const linked = (second && row[second.name]) ?? null;
    if (linked !== null && (row.id ?? linked) !== linked) throw keyRefusal(linked, index);
    const isMade = attribute(key, 'default') !== undefined;
    const id = row.id ?? linked ?? (isMade ? null : idKinds[resource.definition.idType].generate());
    if (id === null ? isMade : fitsColumn(key, id)) return id;
    const message = `id must be given as a number that ${resource.name} can hold.`;
    throw validationFailed([{ field: 'id', rule: 'type', message }], index);
  }

  private async attempt(
    resource: Resource,
    verb: 'create' | 'update' | 'updateMany' | 'deleteMany',
    query: Arguments,
    index?: number,
  ): Promise<Arguments> {
    try {
      return await this.mappings.delegate(this.client, resource)[verb](query);
    } catch (error) {
      throw translateFailure(error, resource, this.mappings.of(resource), index);
    }
  }

  private async dataOf(
    resource: Resource,
    row: Row,
    fields: Field[],
    linking: 'connect' | 'set',
  ): Promise<Arguments> {
    const data: Arguments = {};
    for (const field of fields) {
      const column = this.mappings.columnOf(resource, field);
      const value = row[field.name] ?? null;
      const isUnlinked = linking === 'set' && !field.system && value === null;
      for (const part of (isUnlinked && this.mappings.partsOf(resource, field)) || []) {
        if (part.isOptional) data[part.name] = null;
      }
      if (!column) continue;
      // A time that is also a field of its own gives way to a value that is sent there.
      const givesWay =
        (data[column.name] ?? null) !== null || (column.isOptional && value === noTime);
      if (field.system && givesWay) continue;
      if (field.storage === 'links' && field.relation) {
        data[column.name] = { [linking]: targetsOf(this.mappings, field.relation.target, value) };
      } else if (value !== null) data[column.name] = toPrisma(column, value);
      else if (column.isList) data[column.name] = [];
      else if (column.isOptional && !(linking === 'connect' && isFilledIn(column))) {
        data[column.name] = column.type === 'Json' ? await databaseNull() : null;
      }
    }
    return data;
  }
}

/** Holds one of Prisma's interactive transactions open until it is told how to end. */
export function beginTransaction(
  client: Client,
  mappings: Mappings,
  maxScan: number,
): Promise<StorageTransaction> {
  return new Promise((begun, failed) => {
    const hold = (inner: TransactionClient): Promise<void> =>
      new Promise((commit, rollBack) => {
        const end = (commits: boolean): Promise<void> => {
          if (commits) commit();
          else rollBack(new Error('The transaction was closed without a commit.'));
          return ended;
        };
        begun(new PrismaTransaction(inner, mappings, maxScan, end));
      });
    const ended = client.$transaction(hold, {
      maxWait: connectTimeout,
      timeout: longestTransaction,
    });
    ended.catch(failed);
  });
}
