export interface Call {
  /** `{n}` stands for a random number from 1 to `range`. */
  path: string;
  range?: number;
  /** With a body, the request is a POST. */
  body?: object;
}

export interface Workload {
  name: string;
  title: string;
  ours: Call;
  payload: Call;
  /** The share of the floor, and the multiple of Payload, that Snapline aims for. */
  targets: { floor: number; payload: number };
}

export const bodyText = 'Lorem ipsum dolor sit amet. '.repeat(18).slice(0, 500);

const published = '/api/posts?status=published&_sort=-views&_limit=25';
const theirPublished = '/api/posts?where[status][equals]=published&sort=-views&limit=25';
const post = { title: 'A new post', body: bodyText, status: 'draft', views: 0 };

export const create: Call = { path: '/api/posts', body: { ...post, author_id: 1 } };

export function workloadsFor(posts: number): Workload[] {
  return [
    {
      name: 'get',
      title: 'Get by random id',
      ours: { path: '/api/posts/{n}', range: posts },
      payload: { path: '/api/posts/{n}?depth=0', range: posts },
      targets: { floor: 0.45, payload: 10 },
    },
    {
      name: 'list',
      title: 'List 25, counted',
      ours: { path: published },
      payload: { path: `${theirPublished}&depth=0` },
      targets: { floor: 0.75, payload: 3 },
    },
    {
      name: 'populate',
      title: 'List 25 with author',
      ours: { path: `${published}&_count=false&populate=author` },
      payload: { path: `${theirPublished}&depth=1&pagination=false` },
      targets: { floor: 0.5, payload: 7 },
    },
    {
      name: 'create',
      title: 'Create',
      ours: create,
      payload: { path: '/api/posts?depth=0', body: { ...post, author: 1 } },
      targets: { floor: 0.4, payload: 5 },
    },
  ];
}
