import type { DefinitionInput } from '../lib/schema/definition';
import type { Client } from '../test/support/http';
import { bodyText } from './workloads';

const authorCount = 1_000;
const batchSize = 1_000;
const statuses = ['draft', 'published', 'archived'];

const definitions: DefinitionInput[] = [
  {
    name: 'authors',
    idType: 'integer',
    fields: [{ name: 'name', type: 'string', required: true }],
  },
  {
    name: 'posts',
    idType: 'integer',
    fields: [
      { name: 'title', type: 'string', required: true },
      { name: 'body', type: 'text' },
      { name: 'status', type: 'enum', enumValues: statuses, sortable: true },
      { name: 'views', type: 'number', validations: [{ rule: 'integer' }], sortable: true },
      {
        name: 'author_id',
        type: 'relation',
        relations: { resource: 'authors', type: 'many-to-one' },
      },
    ],
  },
];

function post(n: number): object {
  return {
    title: `Post ${n}`,
    body: bodyText,
    status: statuses[n % statuses.length],
    // Stepping by a prime scatters the values, the same way in every run.
    views: (n * 7_919) % 100_000,
    author_id: ((n * 31) % authorCount) + 1,
  };
}

/** Defines the two resources and fills them, all through the API. */
export async function seed(admin: Client, postCount: number): Promise<void> {
  async function create(path: string, body: unknown): Promise<void> {
    const { status, text } = await admin.post(path, body);
    if (status !== 201) throw new Error(`POST ${path} answered ${status}: ${text}`);
  }
  async function fill(path: string, count: number, record: (n: number) => object): Promise<void> {
    for (let done = 0; done < count; done += batchSize) {
      const length = Math.min(batchSize, count - done);
      await create(
        `${path}?fields=id`,
        Array.from({ length }, (_, n) => record(done + n + 1)),
      );
    }
  }
  for (const definition of definitions) await create('/api/_resources', definition);
  await fill('/api/authors', authorCount, (n) => ({ name: `Author ${n}` }));
  await fill('/api/posts', postCount, post);
}
