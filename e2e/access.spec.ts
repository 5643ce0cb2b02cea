import {
  api,
  button,
  expect,
  expectAccessible,
  input,
  nameField,
  relationField,
  test,
} from './support/console';

const choose = (page, name: string) => page.getByRole('menuitem', { name, exact: true }).click();

test('a role is made, and a user is invited, given it, reset and disabled', async ({ page }) => {
  await page.goto('/admin/access/roles');
  await button(page, 'New role').click();
  await input(page, 'Name').fill('night shift');
  await button(page, 'Create role').click();
  await expect(page.getByText('It must start with a letter')).toBeVisible();
  await input(page, 'Name').fill('night-shift');
  await button(page, 'Create role').click();
  await expect(page.getByRole('row', { name: /^night-shift 0/ })).toBeVisible();
  await expectAccessible(page);

  await page
    .getByRole('navigation', { name: 'Access' })
    .getByRole('link', { name: 'Users' })
    .click();
  await button(page, 'Invite a user').click();
  await input(page, 'Email').fill('owl@test.example');
  await button(page, 'Invite').click();
  await expect(input(page, 'Link')).toContainText('/account/reset?token=');
  const invitation = await input(page, 'Link').textContent();
  await button(page, 'Done').click();

  await input(page, 'Find a user').fill('owl@');
  await input(page, 'Role of owl@test.example').selectOption('night-shift');
  await expect(page.getByText('now has the role night-shift')).toBeVisible();
  await button(page, 'Actions for owl@test.example').click();
  await choose(page, 'Reset the password');
  await expect(
    page.getByRole('dialog', { name: 'Password reset for owl@test.example' }),
  ).toBeVisible();
  expect(await input(page, 'Link').textContent()).not.toBe(invitation);
  await button(page, 'Done').click();
  await button(page, 'Actions for owl@test.example').click();
  await choose(page, 'Disable');
  await expect(page.getByRole('row', { name: /owl@test.example Disabled/ })).toBeVisible();
  expect(await api.get('/api/users?email=owl@test.example')).toMatchObject([
    { role: 'night-shift', disabled: true },
  ]);
  await expectAccessible(page);
});

test('rules are built in the matrix, and viewed as the user they bind', async ({ page }) => {
  await api.post('/api/_roles', { name: 'diarist' });
  const ida = await api.post('/api/users', { email: 'ida@test.example', role: 'diarist' });
  await api.define(
    'diaries',
    [nameField, { name: 'mood', type: 'number' }, relationField('owner_id', 'users')],
    [
      { name: 'Hers', mood: 5, owner_id: ida.id },
      { name: 'Gloomy', mood: 1, owner_id: ida.id },
      { name: 'Not hers', mood: 5 },
    ],
  );
  const byPattern = {
    role: 'diarist',
    action: 'delete',
    filters: [{ field: 'name', operator: 'regex', value: '^H' }],
  };
  await api.put('/api/_resources/diaries/permissions', [byPattern]);

  await page.goto('/admin/access');
  await button(page, 'diarist, read diaries: Not allowed').click();
  const dialog = page.getByRole('dialog');
  await button(dialog, 'Allow it').click();
  await button(dialog, 'Add condition').click();
  await expect(input(dialog, 'Compared with')).toHaveValue('id');
  await button(dialog, 'Add condition').click();
  const second = dialog.getByRole('group', { name: 'condition 2' });
  await input(second, 'Field').selectOption('mood');
  await input(second, 'Operator').selectOption('gt');
  await input(dialog, 'Only some').check();
  await dialog.getByRole('checkbox', { name: 'mood' }).uncheck();
  await button(dialog, 'Save').click();
  await expect(second).toContainText('Enter a value.');
  await expectAccessible(page);
  await input(second, 'Value').fill('2');
  await button(dialog, 'Save').click();
  await expect(button(page, 'diarist, read diaries: Limited')).toBeVisible();
  await expectAccessible(page);
  expect(await api.get('/api/_resources/diaries/permissions')).toEqual([
    byPattern,
    {
      role: 'diarist',
      action: 'read',
      fields: ['name', 'owner_id'],
      filters: [
        { field: 'owner_id', operator: 'eq', claim: 'id' },
        { field: 'mood', operator: 'gt', value: 2 },
      ],
    },
  ]);

  await page.getByRole('link', { name: 'View as' }).click();
  await input(page, 'Or as a user').click();
  await page.keyboard.type('ida');
  await page.getByRole('option', { name: /ida@test.example/ }).click();
  await button(page, 'diaries').click();
  await expect(page.getByText('They get 1 record of diaries')).toBeVisible();
  await expect(page.getByText('Hidden from them: mood.')).toBeVisible();
  await expect(page.getByRole('table', { name: 'Their records' })).toContainText('Hers');
  await expectAccessible(page);
  await input(page, 'As a role').selectOption('diarist');
  await button(page, 'diaries').click();
  await expect(page.getByText('They get 0 records of diaries')).toBeVisible();
});
