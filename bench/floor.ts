// The least that a Node.js server can do for each workload: check a constant token, run the
// statements that Snapline runs, on the same tables, and send the rows as JSON.
import { createServer, type IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import pg from 'pg';
import { listen } from '../lib/server/listen';

const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL, max: 10 });
const authorization = process.env.FLOOR_AUTHORIZATION;

pg.types.setTypeParser(pg.types.builtins.INT8, Number);
pg.types.setTypeParser(pg.types.builtins.TIMESTAMPTZ, String);

const columns = 'id, title, body, status, views, author_id, created_at, updated_at';
const page = `select ${columns} from posts where status = 'published'
              order by views desc nulls last, id limit 25`;

// As in Snapline, each is prepared, and an enum's value is written out.
const statements = {
  get: { name: 'get', text: `select ${columns} from posts where id = $1` },
  page: { name: 'page', text: page },
  count: { name: 'count', text: "select count(*) from posts where status = 'published'" },
  withAuthors: {
    name: 'withAuthors',
    text: `select page.*, a.name, a.created_at as a_created_at, a.updated_at as a_updated_at
           from (${page}) page
           left join lateral (select * from authors where id = page.author_id limit 1) a on true`,
  },
  create: {
    name: 'create',
    text: `with post as (
             insert into posts (title, body, status, views, author_id, created_at, updated_at)
             values ($1, $2, $3, $4, $5, now(), now()) returning ${columns}),
           event as (
             insert into snapline.events
               (resource_uid, resource_version, record_id, type, actor, new, changes)
             select 'floor', 1, id::text, 'created', '{"type":"key"}', to_jsonb(post), '{}' from post)
           select * from post`,
  },
};

async function run(
  name: keyof typeof statements,
  ...values: unknown[]
): Promise<pg.QueryResultRow[]> {
  return (await pool.query({ ...statements[name], values })).rows;
}

async function answer(request: IncomingMessage): Promise<object> {
  const { method, url = '' } = request;
  if (method === 'POST') {
    const { title, body, status, views, author_id } = JSON.parse(await text(request));
    return { data: (await run('create', title, body, status, views, author_id))[0] };
  }
  if (!url.includes('?')) return { data: (await run('get', url.slice('/api/posts/'.length)))[0] };

  if (!url.includes('populate')) {
    return { data: await run('page'), meta: { total: (await run('count'))[0]?.count } };
  }
  const posts = (await run('withAuthors')).map((row) => {
    const { id, title, body, status, views, author_id, created_at, updated_at, name } = row;
    const author = {
      id: author_id,
      name,
      created_at: row.a_created_at,
      updated_at: row.a_updated_at,
    };
    return { id, title, body, status, views, author_id, created_at, updated_at, author };
  });
  return { data: posts, meta: { total: null } };
}

const server = createServer(async (request, response) => {
  if (request.headers.authorization !== authorization) return void response.writeHead(401).end();
  try {
    const body = JSON.stringify(await answer(request));
    response.statusCode = request.method === 'POST' ? 201 : 200;
    response.setHeader('content-type', 'application/json').end(body);
  } catch (error) {
    response.writeHead(500).end(String(error));
  }
});
console.log(`Listening on http://127.0.0.1:${await listen(server, '127.0.0.1', 0)}/`);
