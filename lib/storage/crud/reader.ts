import type { Filter } from '../../core/query/filter';
import type { Field, Key, Resource, Row } from '../../core/schema/model';
import type { StorageQuery, StorageReader } from '../storage';
import { TableReader } from '../tables/reader';
import { idsIn, relationsIn } from '../tables/select';
import type { Table } from '../tables/shelf';
import type { CrudStore } from './store';

/** Records that count as other than the store has them. Null stands for one that is not there. */
export type Overlay = Map<Key, Row | null>;

class OneQuery extends TableReader {
  constructor(protected readonly tableOf: (resource: Resource) => Promise<Table>) {
    super();
  }
}

/** Answers queries from the store's records, with an overlay. */
export abstract class CrudReader implements StorageReader {
  constructor(protected readonly store: CrudStore) {}

  protected abstract overlayOf(resource: Resource): Overlay;

  find(resource: Resource, query: StorageQuery): Promise<Row[]> {
    return this.readerFor(query.where).find(resource, query);
  }

  count(resource: Resource, where: Filter, distinct: Field[]): Promise<number> {
    return this.readerFor(where).count(resource, where, distinct);
  }

  protected async rowsOf(resource: Resource, ids?: Key[]): Promise<Map<Key, Row>> {
    const rows = await (ids ? this.store.some(resource, ids) : this.store.all(resource));
    for (const [id, row] of this.overlayOf(resource)) {
      if (row) rows.set(id, row);
      else rows.delete(id);
    }
    return rows;
  }

  private readerFor(where: Filter): StorageReader {
    const ids = relationsIn(where).length === 0 ? idsIn(where) : undefined;
    return new OneQuery(async (resource) => ({
      rows: await this.rowsOf(resource, ids),
      lastId: 0,
    }));
  }
}
