export interface Workload {
  name: string;
  title: string;
  /** `{id}` stands for the id of a random post. */
  path: string;
  /** With a body, the request is a POST. */
  body?: object;
  /** The share of the floor that Snapline aims for. */
  target: number;
}

export const bodyText = 'Lorem ipsum dolor sit amet. '.repeat(18).slice(0, 500);

const published = '/api/posts?status=published&_sort=-views&_limit=25';

export const workloads: Workload[] = [
  { name: 'get', title: 'Get by random id', path: '/api/posts/{id}', target: 0.45 },
  { name: 'list', title: 'List 25: filtered, sorted, counted', path: published, target: 0.75 },
  {
    name: 'populate',
    title: 'List 25 with author, no count',
    path: `${published}&_count=false&populate=author`,
    target: 0.5,
  },
  {
    name: 'create',
    title: 'Create',
    path: '/api/posts',
    body: { title: 'A new post', body: bodyText, status: 'draft', views: 0, author_id: 1 },
    target: 0.4,
  },
];
