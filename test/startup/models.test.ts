import { expect, test } from 'vitest';
import { exporting, model } from '../project/folder';
import { writeFiles } from '../support/folder';
import { Project } from './project';

test('a folder of models is served, seeded, reloaded, and changed by schema apply', async () => {
  const project = new Project();
  const write = (fields: string) =>
    writeFiles(project.cwd, {
      'models/posts.ts': `import { longest } from '../limits'; ${model(fields)}`,
    });
  const title = 'title: types.string({ maxLength: longest })';
  writeFiles(project.cwd, {
    'limits.ts': 'export const longest = 5;',
    'seeds/first.ts': exporting("defineSeeder(({ db }) => db.create('posts', { title: 'Seed' }))"),
  });
  write(title);
  const { launcher, admin } = await project.start({ args: ['--seed', '--watch'] });
  const posts = async (fields: string) =>
    (await admin.get(`/api/posts?fields=${fields}&sort=id`)).body.data;
  expect(await posts('title')).toEqual([{ title: 'Seed' }]);

  write('title: types.string(');
  await launcher.waitFor(/Not reloaded\. models\/posts\.ts:1: /);
  expect(await posts('title')).toEqual([{ title: 'Seed' }]);

  write(`${title}, views: types.number({ default: 0 })`);
  await launcher.waitFor(/Reloaded/);
  expect(await posts('views')).toEqual([{ views: 0 }]);
  writeFiles(project.cwd, { 'limits.ts': 'export const longest = 50;' });
  await launcher.waitFor(/Reloaded[^]*Reloaded/);
  expect((await admin.post('/api/posts', { title: 'A longer title' })).status).toBe(201);

  write('headline: types.string()');
  await launcher.waitFor(/wait for `snapline schema apply`/);
  const apply = (...flags: string[]) => project.run({ args: ['schema', 'apply', ...flags] });
  expect(await apply('--confirm')).toEqual([
    1,
    expect.stringContaining('add --rename resource.old=new'),
  ]);
  expect(await apply('--rename', 'posts.title=headline', '--confirm')).toEqual([
    0,
    expect.stringContaining('Applied.'),
  ]);
  expect(await posts('headline')).toEqual([{ headline: 'Seed' }, { headline: 'A longer title' }]);
});
