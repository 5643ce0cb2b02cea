import { z } from 'zod';
import type { Resource } from '../../core/schema/model';
import { StartupError } from '../../platform/config/startup-error';
import { overridesByName } from '../found';
import { lockTimeout, parseOptions } from '../options';
import type { StorageAdapter, StorageTransaction } from '../storage';
import { Turns } from '../tables/turns';
import { CrudReader, type Overlay } from './reader';
import { type CrudSource, isCrudSource } from './source';
import { CrudStore } from './store';
import { CrudTransaction } from './transaction';

const optionsShape = z.strictObject({
  resources: overridesByName,
  /** False keeps `created_at` and `updated_at` out of what is written. */
  timestamps: z.boolean().default(true),
  maxScan: z.int().min(1).max(10_000_000).default(100_000),
  lockTimeout,
});
export type CrudAdapterOptions = z.input<typeof optionsShape>;

class CrudAdapter extends CrudReader implements StorageAdapter {
  readonly type = 'crud';
  /** Only within this process, which is all that such a source allows. */
  readonly exclusive = true;
  readonly describe: StorageAdapter['describe'];
  private readonly turns: Turns;
  private open: CrudTransaction | undefined;

  constructor(source: CrudSource, options: z.output<typeof optionsShape>) {
    super(new CrudStore(source, options));
    this.turns = new Turns("the adapter's records", options.lockTimeout);
    if (!source.getModelsJsonSchema) return;
    this.describe = async () => {
      await this.store.start();
      return this.store.models.map(({ definition }) => definition);
    };
  }

  async problems(): Promise<string[]> {
    return this.store.leftOut;
  }

  async begin(): Promise<StorageTransaction> {
    const endTurn = await this.turns.take();
    return (this.open = new CrudTransaction(this.store, endTurn));
  }

  close(): Promise<void> {
    return this.store.close();
  }

  protected overlayOf(resource: Resource): Overlay {
    return this.open?.committedRows(resource) ?? new Map();
  }
}

/** Keeps records behind an adapter that was written for next-crud or JSONExpress. */
export function crudAdapter<Query>(
  source: CrudSource<Query>,
  options: CrudAdapterOptions = {},
): StorageAdapter {
  if (!isCrudSource(source)) {
    throw new StartupError('crudAdapter needs an object with getAll, create, update and delete.');
  }
  return new CrudAdapter(source, parseOptions('crudAdapter', optionsShape, options));
}
