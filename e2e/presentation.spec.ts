import {
  api,
  button,
  column,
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

test('values are dressed in the builder, and a form saves its children at once', async ({
  page,
}) => {
  await page.goto('/admin/resources/quotes');
  await input(page, 'Field name').first().fill('Quote title');
  await button(page, 'Settings of stage').click();
  await input(page, 'Stored value 1').fill('open');
  await page.keyboard.press('Tab');
  await input(page, 'Label of open').fill('Still open');
  await input(page, 'Colour of open').selectOption('teal');
  await button(page, 'Settings of net_total').click();
  await input(page, 'Format').selectOption('currency');
  await input(page, 'Currency').selectOption('GBP');
  await input(page, 'Insert into Record title').selectOption('quote_title');
  await input(page, 'Insert into Record title').selectOption('buyer_id.town');
  await input(page, 'Sidebar group').fill('Selling');
  await expectAccessible(page);
  await button(page, 'Review changes').click();
  await button(page, 'Save changes').click();
  await expect(await column(page, 'Net total')).toHaveText(['£1,200.00']);
  await expect(await column(page, 'stage')).toHaveText(['Still open']);
  await expect(await column(page, 'buyer')).toHaveText(['Jane Roe']);
  await expect(input(page, 'Select Q1 Leeds')).toBeVisible();
  await expect(page.getByRole('group', { name: 'Selling' }).getByRole('link')).toHaveText('quotes');

  await page.goto('/admin/records/quotes?record=1');
  await expect(input(page, 'Quote title')).toHaveValue('Q1');
  await input(page, 'Net total').fill('12,500.50');
  await page.getByRole('combobox', { name: 'buyer' }).click();
  await page.getByRole('option', { name: 'Jane Roe York' }).click();
  const line = (position: number) => page.getByRole('group', { name: `Lines ${position}` });
  await input(line(1), 'qty').fill('5');
  await button(page, 'Remove Lines 2').click();
  await button(page, 'Add to Lines').click();
  await input(line(3), 'name').fill('Washers');
  await button(page, 'Save').click();
  await expect(input(line(3), 'qty')).toHaveAccessibleDescription(/required/);
  await expectAccessible(page);
  await input(line(3), 'qty').fill('9');
  await button(page, 'Save').click();
  await expect(await column(page, 'Net total')).toHaveText(['£12,500.50']);
  expect(await api.get('/api/quotes/1')).toMatchObject({ stage: 'open', buyer_id: 2 });
  expect(await api.get('/api/quote_lines?fields=name,qty')).toEqual([
    { name: 'Nuts', qty: 5 },
    { name: 'Washers', qty: 9 },
  ]);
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
