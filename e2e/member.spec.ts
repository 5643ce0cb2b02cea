import {
  api,
  button,
  column,
  expect,
  expectAccessible,
  input,
  nameField,
  relationField,
  signIn,
  test,
} from './support/console';

test.use({ signedIn: false });

test('a user who is not an admin sees and edits what their role allows', async ({
  page,
  expectRefusals,
}) => {
  expectRefusals(403);
  const clerk = { email: 'clerk@test.example', password: 'a long enough password' };
  await api.post('/api/_roles', { name: 'clerk' });
  const { id } = await api.post('/api/users', { ...clerk, role: 'clerk' });
  const other = await api.post('/api/users', { email: 'other-clerk@test.example' });
  await api.define('safes', [nameField], [{ name: 'Main' }]);
  const fields = [
    nameField,
    { name: 'grade', type: 'string' },
    { name: 'margin', type: 'number' },
    { ...relationField('owner_id', 'users'), required: true },
    relationField('safe_id', 'safes'),
  ];
  await api.define('claims', fields, [
    { name: 'Mine', grade: 'A', margin: 7, owner_id: id, safe_id: 1 },
    { name: 'Not mine', owner_id: other.id },
  ]);
  const own = [{ field: 'owner_id', operator: 'eq', claim: 'id' }];
  await api.put('/api/_resources/claims/permissions', [
    { role: 'clerk', action: 'read', fields: ['name', 'grade', 'owner_id', 'safe_id'] },
    { role: 'clerk', action: 'create', fields: ['name', 'owner_id'], checks: own },
    { role: 'clerk', action: 'update', fields: ['name'], filters: own },
  ]);

  await api.put('/api/_resources/media/permissions', [{ role: 'clerk', action: 'read' }]);

  await page.goto('/admin');
  await signIn(page, clerk);
  const navigation = page.getByRole('navigation', { name: 'Console' });
  await navigation.getByRole('link', { name: 'claims' }).click();
  await expect(navigation.getByRole('link', { name: /safes|New resource|Import/ })).toHaveCount(0);
  await expect(page.locator('thead th')).toHaveText([
    '',
    'id',
    'name',
    'grade',
    'owner',
    'safe',
    'Created at',
    'Updated at',
  ]);
  await expect((await column(page, 'safe')).first()).toHaveText('Hidden record');
  await expect(page.getByRole('link', { name: 'Edit resource' })).toBeHidden();

  await page.getByRole('link', { name: 'Open Mine' }).click();
  await expect(page.getByRole('group', { name: 'grade' })).toHaveText('A');
  await expect(page.getByRole('dialog').getByRole('textbox')).toHaveCount(1);
  await expect(button(page, 'Delete')).toBeHidden();
  await expectAccessible(page);
  await input(page, 'name').fill('Still mine');
  await button(page, 'Save').click();

  await button(page, 'New record').click();
  await expect(page.getByRole('dialog').getByText('Your role may not read')).toBeVisible();
  await input(page, 'name').fill('Another');
  await button(page, 'Create').click();
  const names = await column(page, 'name');
  await expect(names).toHaveText(['Still mine', 'Not mine', 'Another']);
  expect((await api.get('/api/claims/3')).owner_id).toBe(id);

  await names.nth(1).press('x');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('dialog').getByRole('alert')).toContainText('may not');
  expect((await api.get('/api/claims/2')).name).toBe('Not mine');

  await page.goto('/admin/access');
  await expect(page.getByText('This page is for admins')).toBeVisible();
  await page.getByRole('link', { name: 'See your resources' }).click();
  await expect(page.getByRole('link', { name: /^claims 3 records/ })).toBeVisible();
  await expectAccessible(page);
  await navigation.getByRole('link', { name: 'media' }).click();
  await expect(page.getByRole('heading', { name: 'Media library' })).toBeVisible();
});
