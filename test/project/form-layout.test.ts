import { expect, test } from 'vitest';
import { dataOf, define } from '../support/records';
import { signedInUser } from '../support/users';
import { deployment, model } from './folder';

test('a layout comes from a model, follows changes, travels in the file and hides names', async () => {
  const { start } = await deployment();
  const server = await start({
    'models/posts.ts': model(
      "title: types.string(), by: types.relation({ target: 'users', foreignKey: 'writer' })",
      "layout: { sections: [{ rows: [['title', 'by']] }] }",
    ),
  });
  const { admin, definition } = server;
  expect((await definition('posts')).layout).toEqual({
    sections: [{ rows: [['title', 'writer']] }],
  });

  const fields = [
    { name: 'name', type: 'string' },
    { name: 'note', type: 'string' },
    { name: 'salary', type: 'number', access: { read: 'admin' } },
  ];
  const pay = { tab: 'Pay', rows: [['salary']] };
  const isPaid = { when: 'salary', operator: 'is_not_null' };
  await define(admin, 'staff', fields, {
    access: { read: 'user' },
    layout: {
      sections: [{ rows: [['name', 'note']] }, pay],
      conditions: [{ field: 'name', ...isPaid }],
    },
  });
  const stored = await definition('staff');
  const [name, , salary] = stored.fields;
  const changed = { ...stored, fields: [{ ...name, name: 'called' }, salary] };
  await dataOf(admin.put('/api/_resources/staff?confirm=true', changed));
  const layout = {
    sections: [{ rows: [['called']] }, pay],
    conditions: [{ field: 'called', ...isPaid }],
  };
  expect((await definition('staff')).layout).toEqual(layout);

  const file = await dataOf(admin.get('/api/_schema'));
  await dataOf(
    admin.put('/api/_resources/staff', { ...(await definition('staff')), layout: undefined }),
  );
  expect((await definition('staff')).layout).toBeUndefined();
  await dataOf(admin.put('/api/_schema', file));
  expect((await definition('staff')).layout).toEqual(layout);

  const ann = await signedInUser(server, 'ann');
  const staff = (await dataOf(ann.get('/api/_abilities'))).find(
    (each) => each.definition.name === 'staff',
  );
  expect(staff.definition.layout).toEqual({ sections: [{ rows: [['called']] }] });
});
