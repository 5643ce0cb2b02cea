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

test.beforeAll(async () => {
  const text = (name: string) => ({ name, type: 'string' });
  const namesakes = ['Leeds', 'York'].map((town) => ({ first: 'Jane', last: 'Roe', town }));
  await api.define('buyers', ['first', 'last', 'town'].map(text), namesakes, {
    displayTemplate: '{first} {last}',
  });
  const stage = { name: 'stage', type: 'enum', enumValues: ['new', 'won'], defaultValue: 'new' };
  const total = { name: 'net_total', type: 'decimal' };
  await api.define(
    'quotes',
    [nameField, stage, total, relationField('buyer_id', 'buyers')],
    [{ name: 'Q1', net_total: '1200', buyer_id: 1 }],
  );
  const quote = { ...relationField('quote_id', 'quotes'), required: true, inline: true };
  await api.define(
    'quote_lines',
    [nameField, { name: 'qty', type: 'number', required: true }, quote],
    ['Nuts', 'Bolts'].map((name) => ({ name, qty: 1, quote_id: 1 })),
    { displayName: 'Lines' },
  );
});

test('a delete says what else it changes, and can be taken back later', async ({ page }) => {
  await page.goto('/admin/records/buyers');
  await page.getByLabel('Select all on this page').check();
  await button(page, 'Delete').click();
  await expect(page.getByText('1 record in quotes will lose a link.')).toBeVisible();
  await button(page.getByRole('dialog'), 'Delete').click();
  await button(page, 'Recently deleted').click();
  await expect(button(page, 'Restore Jane Roe')).toHaveCount(2);

  await page.goto('/admin');
  await page.getByRole('button', { name: /^Undo: .* deleted 2 records in buyers/ }).click();
  await button(page, 'Undo it').click();
  await expect(page.getByText('Undid the operation')).toBeVisible();
  expect((await api.get('/api/quotes/1')).buyer_id).not.toBeNull();
});

test('granting a permission offers the one that its relations need', async ({ page }) => {
  await page.goto('/admin/access');
  await page.getByRole('button', { name: /^user, read quotes:/ }).click();
  await button(page, 'Allow it').click();
  await input(page, 'Also let it read the names in buyers').check();
  await expectAccessible(page);
  await button(page, 'Save').click();
  await expect(page.getByText('Saved the permissions')).toBeVisible();
  expect(await api.get('/api/_resources/buyers/permissions')).toMatchObject([
    { role: 'user', action: 'read', fields: ['first', 'last'] },
  ]);
});
