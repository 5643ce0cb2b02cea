import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import { type Client, send } from '../support/http';
import { define } from '../support/records';
import type { RunSql } from '../support/sql';

const batchSize = 5;

export const defineEntries = (admin: Client) =>
  define(admin, 'entries', [
    { name: 'batch', type: 'string' },
    { name: 'size', type: 'number' },
    { name: 'edited', type: 'boolean' },
  ]);

/** Writes without pause, in each way that there is, and remembers what was acknowledged. */
export class Writers {
  url = '';
  readonly created = new Set<string>();
  readonly edited = new Set<string>();
  /** Every status that has come, a lost connection being 0. */
  readonly statuses = new Set<number>();
  private count = 0;
  private isStopped = false;
  private readonly running: Promise<void>[];

  constructor(private readonly token: string) {
    this.running = [0, 1, 2, 3, 4, 5].map((writer) => this.keepWriting(writer % 3));
  }

  /** Resolves once this many more writes have been acknowledged. */
  async progress(writes: number): Promise<void> {
    const goal = this.created.size + writes;
    await expect.poll(() => this.created.size >= goal, { timeout: 60_000, interval: 5 }).toBe(true);
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    await Promise.all(this.running);
  }

  /** Nothing acknowledged is missing, no batch is partial, and each write has one event. */
  async verify(sql: RunSql): Promise<void> {
    const batches =
      await sql(`select batch, count(*) = max(size) as whole, bool_or(edited) as edited
      from entries group by batch`);
    const stored = new Map(batches.map((row) => [row.batch, row]));
    expect([...this.created].filter((batch) => !stored.has(batch))).toEqual([]);
    expect([...this.edited].filter((batch) => !stored.get(batch).edited)).toEqual([]);
    expect(batches.filter(({ whole }) => !whole)).toEqual([]);
    const miscounted = await sql(`
      select * from (select id::text, edited from entries) records full join (
        select record_id, count(*) filter (where type = 'created') as creates,
          count(*) filter (where type = 'updated') as updates
        from snapline.events where resource_uid <> 'users' group by record_id) events on record_id = id
      where id is null or creates is distinct from 1 or updates is distinct from edited::int`);
    expect(miscounted).toEqual([]);
  }

  private async call(method: string, path: string, body: unknown) {
    const answer = await send(this.url, method, path, { body, token: this.token }).catch(
      () => null,
    );
    this.statuses.add(answer?.status ?? 0);
    if (answer && answer.status < 300) return answer.body.data;
    await sleep(20);
    return null;
  }

  private async keepWriting(way: number): Promise<void> {
    while (!this.url && !this.isStopped) await sleep(5);
    while (!this.isStopped) {
      const batch = `b${this.count++}`;
      const entry = { batch, size: way === 0 ? 1 : batchSize, edited: false };
      const operation = { method: 'POST', path: '/api/entries', body: entry };
      const made = await (way === 2
        ? this.call('POST', '/api/_batch', { operations: Array(batchSize).fill(operation) })
        : this.call('POST', '/api/entries', way === 0 ? entry : Array(batchSize).fill(entry)));
      if (made) this.created.add(batch);
      if (!made || way !== 0) continue;
      if (await this.call('PATCH', `/api/entries/${made.id}`, { edited: true })) {
        this.edited.add(batch);
      }
    }
  }
}
