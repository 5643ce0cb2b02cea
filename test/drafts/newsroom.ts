import type { TestServer } from '../support';
import { dataOf, define, relation, seed } from '../support/records';
import { signedInUser } from '../support/users';

export const text = (name: string, more = {}) => ({ name, type: 'string', ...more });

export const withDrafts = {
  idType: 'integer',
  drafts: true,
  access: { read: 'public', create: 'editor', update: 'editor', delete: 'editor', draft: 'writer' },
};

/** Posts and tags with drafts, comments without, an editor who publishes and a writer who cannot. */
export async function openNewsroom(server: TestServer) {
  const { admin } = server;
  for (const name of ['editor', 'writer']) await dataOf(admin.post('/api/_roles', { name }));
  await seed(admin, 'tags', [text('name')], [{ name: 'news' }, { name: 'sport' }], withDrafts);
  const slug = { sourceField: 'title', transform: 'slug' };
  await define(
    admin,
    'posts',
    [
      text('title', { required: true, sortable: true, searchable: true }),
      text('slug', { unique: true, generatedFrom: slug }),
      text('code', { unique: true }),
      text('body'),
      { name: 'views', type: 'number', defaultValue: 0 },
      relation('tag_ids', 'tags', 'many-to-many'),
      { name: 'cover', type: 'file' },
    ],
    { ...withDrafts, softDelete: true, previewUrl: 'https://site.example/posts/{slug}' },
  );
  const post = relation('post_id', 'posts', 'many-to-one', { onDelete: 'cascade' });
  await define(admin, 'comments', [text('words'), { ...post, required: true }], {
    idType: 'integer',
    access: { read: 'public', create: 'editor' },
  });
  return {
    editor: await signedInUser(server, 'editor', { role: 'editor' }),
    writer: await signedInUser(server, 'writer', { role: 'writer' }),
    visit: (path: string) => server.request('GET', path),
  };
}
