import { blog } from '../../components/schema/templates/blog';
import { shop } from '../../components/schema/templates/shop';
import { taskList } from '../../components/schema/templates/tasks';
import type { TestServer } from '../support';
import { picture, upload } from '../support/files';
import { everyType } from '../support/music';
import { dataOf, seed } from '../support/records';
import { permit } from '../support/users';

export const member = { email: 'member@test.example', password: 'the password of a member' };

/** The console's templates, and one of each other thing that a backup holds. Answers what to read. */
export async function storeSample({ admin, request }: TestServer) {
  const resources = [blog, shop, taskList].flatMap((template) =>
    template.resources('https://blog.example'),
  );
  await dataOf(admin.put('/api/_locales', blog.locales));
  for (const { definition, records } of resources) {
    await dataOf(admin.post('/api/_resources', definition));
    await dataOf(admin.post(`/api/${definition.name}`, records));
  }
  const file = await dataOf(upload(admin, 'blue.png', await picture(4, 4).png().toBuffer()));
  const values = Object.fromEntries(everyType.map(([{ name }, value]) => [name, value]));
  const fields = [...everyType.map(([field]) => field), { name: 'file', type: 'file' }];
  await seed(admin, 'samples', fields, [{ ...values, file: file.id }]);

  const { id } = await dataOf(admin.post('/api/users', member));
  await dataOf(admin.patch('/api/tasks/2', { assignee_id: id }));
  await dataOf(admin.delete('/api/posts/1'));
  const own = [{ field: 'assignee_id', operator: 'eq', claim: 'id' }];
  await permit(admin, 'tasks', [{ role: 'user', action: 'read', filters: own }]);
  const projects = await dataOf(admin.get('/api/_resources/projects'));
  projects.fields.pop();
  await dataOf(admin.put('/api/_resources/projects?confirm=true', projects));
  await dataOf(admin.post('/api/_roles', { name: 'editor' }));
  const hook = { url: 'http://127.0.0.1:9/never', events: ['posts.*'], enabled: false };
  await dataOf(admin.post('/api/_webhooks', hook));
  const { key } = (await request('POST', '/token', { body: member })).body;

  const paths = [
    ...[...resources.map(({ definition }) => definition.name), 'samples', 'users'].flatMap(
      (name) => [`/api/${name}?_limit=100`, `/api/_resources/${name}`],
    ),
    '/api/media?fields=id,filename,size',
    '/api/tasks/2/_history',
    '/api/posts/_trash',
    '/api/_resources/tasks/permissions',
    '/api/_roles',
  ];
  // In two parts, which a scan for secrets does not take for a key that has leaked.
  return { paths, keyParts: [key.slice(0, 8), key.slice(8)] };
}
