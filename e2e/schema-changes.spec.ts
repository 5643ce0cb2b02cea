import {
  api,
  button,
  column,
  expect,
  expectAccessible,
  input,
  nameField,
  relationField,
  openRowWith,
  test,
} from './support/console';

const text = (name: string) => ({ name, type: 'string' });

test('a change is previewed, and records in its way are dealt with', async ({ page }) => {
  await api.define(
    'stock',
    [nameField, text('count'), text('note')],
    [
      { name: 'Nails', count: '12', note: 'small' },
      { name: 'Rope', count: 'n/a' },
    ],
  );
  await api.define('orders', [relationField('item_id', 'stock')], [{ item_id: 2 }]);
  await page.goto('/admin/records/stock');
  await page.getByRole('link', { name: 'Edit resource' }).click();
  await expect(button(page, 'Review changes')).toBeDisabled();
  await input(page, 'Name').fill('goods');
  await input(page, 'Field name').first().fill('title');
  await input(page, 'Type').nth(1).selectOption('number');
  await button(page, 'Remove note').click();
  await button(page, 'Review changes').click();

  const dialog = page.getByRole('dialog', { name: 'Changes to stock' });
  await expect(dialog).toContainText('Rename the resource stock to goods.');
  await expect(dialog).toContainText('#2 "n/a" count must be a number.');
  await expect(button(dialog, 'Save and drop values')).toBeDisabled();
  await expectAccessible(page);
  await input(dialog, 'Give them this value').fill('0');
  await button(dialog, 'Replace').click();
  await expect(dialog).toContainText('Removing "note" from goods drops the values of 1 record.');
  expect((await api.get('/api/stock/2')).count).toBe('n/a');

  await button(dialog, 'Save and drop values').click();
  await expect(page).toHaveURL('/admin/records/goods');
  await expect(await column(page, 'title')).toHaveText(['Nails', 'Rope']);
  await expect(await column(page, 'count')).toHaveText(['12', '0']);
  await page.getByRole('link', { name: 'orders' }).click();
  await expect(await column(page, 'item')).toHaveText(['Rope']);
});

test('a one-to-many field is added, and then picks its children', async ({ page }) => {
  await api.define('teams', [nameField], [{ name: 'Reds' }]);
  const players = [{ name: 'Ann', team_id: 1 }, { name: 'Bo' }];
  await api.define('players', [nameField, relationField('team_id', 'teams')], players);
  await page.goto('/admin/resources/teams');
  await button(page, 'Add field').click();
  await page.getByRole('menuitem', { name: 'Relation' }).click();
  await input(page, 'Field name').last().fill('squad');
  await input(page, 'Related resource').selectOption({ label: 'players' });
  await input(page, 'Kind').selectOption('one-to-many');
  await button(page, 'Review changes').click();
  await button(page, 'Save changes').click();

  await openRowWith(page.getByRole('cell', { name: 'Ann' }));
  await button(page, 'Remove Ann').click();
  await button(page, 'Choose records').click();
  await page.getByRole('option', { name: 'Bo' }).click();
  await page.keyboard.press('Escape');
  await button(page, 'Save').click();
  await expect(await column(page, 'squad')).toHaveText(['Bo']);
  expect(await api.get('/api/players?fields=team_id')).toEqual([{ team_id: null }, { team_id: 1 }]);
});

test('a definition that someone else has changed is not overwritten', async ({
  page,
  expectRefusals,
}) => {
  expectRefusals(409);
  await api.define('drafts', [nameField]);
  await page.goto('/admin/resources/drafts');
  await input(page, 'Description').fill('Mine');
  const stored = await api.get('/api/_resources/drafts');
  await api.put('/api/_resources/drafts', { ...stored, description: 'Theirs' });
  await button(page, 'Review changes').click();
  await expect(page.getByText('Someone else has changed this resource')).toBeVisible();
  await expect(input(page, 'Description')).toHaveValue('Mine');
  await button(page, 'Discard').click();
  await button(page.getByRole('dialog'), 'Discard').click();
  await expect(input(page, 'Description')).toHaveValue('Theirs');
});

test('a resource is deleted once nothing refers to it and its name is typed', async ({
  page,
  expectRefusals,
}) => {
  expectRefusals(409);
  await api.define('trees', [nameField]);
  await api.define('leaves', [relationField('tree_id', 'trees')], [{}]);
  await page.goto('/admin/resources/trees');
  await button(page, 'Delete resource').click();
  await expect(page.getByRole('main').getByRole('alert')).toContainText('leaves');

  await page.goto('/admin/resources/leaves');
  await button(page, 'Delete resource').click();
  const dialog = page.getByRole('dialog', { name: 'Delete leaves?' });
  await expect(dialog).toContainText('Deleting leaves drops 1 record.');
  await expect(button(dialog, 'Delete resource')).toBeDisabled();
  await input(dialog, 'Type its name to confirm').fill('leaves');
  await button(dialog, 'Delete resource').click();
  await expect(page).toHaveURL('/admin');
  await expect(page.getByRole('link', { name: 'leaves' })).toHaveCount(0);
  expect(await api.status('/api/leaves')).toBe(404);
});
