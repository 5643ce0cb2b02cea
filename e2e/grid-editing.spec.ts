import {
  api,
  bodySent,
  button,
  column,
  expect,
  expectAccessible,
  input,
  nameField,
  relationField,
  test,
} from './support/console';

const fields = [
  { ...nameField, required: true },
  { name: 'stock', type: 'number', validations: [{ rule: 'minValue', value: 0 }] },
  { name: 'state', type: 'enum', enumValues: ['new', 'sold'] },
  { name: 'code', type: 'string', unique: true },
];
const parts = ['Axle', 'Bolt', 'Cog'].map((name, index) => ({
  name,
  stock: index + 1,
  state: 'new',
  code: name[0],
}));

test('cells are edited in place from the keyboard, and undone', async ({ page }) => {
  await api.define('spares', fields, parts);
  await page.goto('/admin/records/spares');
  const stocks = await column(page, 'stock');
  await page.getByRole('link', { name: 'Open Axle' }).focus();
  await page.keyboard.press('ArrowRight');
  await page.keyboard.press('ArrowRight');
  await page.keyboard.type('-4');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('dialog').getByRole('alert')).toContainText(
    'stock must be at least 0',
  );
  await expectAccessible(page);
  await input(page, 'stock').fill('40');
  expect(await bodySent(page, 'PATCH', () => page.keyboard.press('ArrowDown'))).toEqual({
    stock: 40,
  });
  await expect(stocks.nth(1)).toBeFocused();
  await expect(stocks).toHaveText(['40', '2', '3']);

  await page.keyboard.press('Enter');
  await page.keyboard.type('5');
  await page.keyboard.press('Escape');
  await expect(stocks.nth(1)).toBeFocused();
  await page.keyboard.press('Control+z');
  await expect(stocks).toHaveText(['1', '2', '3']);
});

test('an edit in place does not overwrite what someone else has just written', async ({ page }) => {
  await api.define('fittings', fields, parts);
  await page.goto('/admin/records/fittings');
  const names = await column(page, 'name');
  await names.first().hover();
  await button(page, 'Edit name here').click();
  await input(page, 'name').fill('Mine');
  await api.patch('/api/fittings/1', { name: 'Theirs' });
  await page.keyboard.press('Enter');
  await expect(page.getByRole('dialog').getByRole('alert')).toContainText('Theirs');
  expect((await api.get('/api/fittings/1')).name).toBe('Theirs');
  await page.keyboard.press('Enter');
  await expect(names).toHaveText(['Mine', 'Bolt', 'Cog']);
});

test('records are changed and deleted together, and each is undone', async ({ page }) => {
  await api.define('gears', fields, parts);
  await page.goto('/admin/records/gears');
  const stocks = await column(page, 'stock');
  await input(page, 'Select Axle').check();
  await input(page, 'Select Cog').click({ modifiers: ['Shift'] });
  await button(page, 'Edit').click();
  await button(page, 'Change 3 records').click();
  await expect(page.getByRole('dialog').getByRole('alert')).toHaveText('name is required.');
  await expect(input(page, 'Field').locator('option')).toHaveText(['name', 'stock', 'state']);
  await input(page, 'Field').selectOption({ label: 'stock' });
  await input(page, 'New value').fill('9');
  await expectAccessible(page);
  await button(page, 'Change 3 records').click();
  await expect(stocks).toHaveText(['9', '9', '9']);
  await button(page, 'Undo').click();
  await expect(stocks).toHaveText(['1', '2', '3']);

  await input(page, 'Select all on this page').check();
  await input(page, 'Select Bolt').uncheck();
  await button(page, 'Delete').click();
  await expect(stocks).toHaveText(['2']);
  await button(page, 'Undo').click();
  await expect(stocks).toHaveText(['1', '2', '3']);
  expect(await api.get('/api/gears')).toMatchObject(parts);
});

test('an undo leaves a record alone that has changed since', async ({ page, expectRefusals }) => {
  expectRefusals(412);
  await api.define('levers', fields, parts);
  await page.goto('/admin/records/levers');
  const stock = await column(page, 'stock');
  await expect(stock).toHaveText(['1', '2', '3']);
  await stock.first().press('7');
  await page.keyboard.press('Enter');
  await expect(button(page, 'Undo')).toBeVisible();
  await api.patch('/api/levers/1', { stock: 8 });
  await button(page, 'Undo').click();
  await expect(page.getByText('Not undone. A record has changed again since.')).toBeVisible();
  expect((await api.get('/api/levers/1')).stock).toBe(8);
});

test('a duplicate takes all but the unique values', async ({ page }) => {
  await api.define('springs', fields, parts);
  await page.goto('/admin/records/springs?record=2');
  await button(page, 'Duplicate').click();
  await expect(page.getByRole('heading', { name: 'Copy of Bolt' })).toBeVisible();
  await button(page, 'Create').click();
  await expect(await column(page, 'name')).toHaveText(['Axle', 'Bolt', 'Cog', 'Bolt']);
  expect(await api.get('/api/springs/4')).toMatchObject({ stock: 2, state: 'new', code: null });
});

test('the trash restores and erases', async ({ page }) => {
  await api.define(
    'crates',
    [nameField],
    parts.map(({ name }) => ({ name })),
    { softDelete: true },
  );
  const crate = relationField('crate_id', 'crates', 'many-to-one', { onDelete: 'cascade' });
  await api.define('lids', [crate], [{ crate_id: 1 }]);
  await page.goto('/admin/records/crates');
  await input(page, 'Select all on this page').check();
  await button(page, 'Delete').click();
  await expect(page.getByText(/^\d records? in lids will be deleted too\.$/)).toBeVisible();
  await button(page.getByRole('dialog'), 'Delete').click();
  await button(page, 'Trash').click();
  await button(page, 'Restore Axle').click();
  await expect(button(page, 'Restore Axle')).toBeHidden();
  expect((await api.get('/api/lids/1')).crate_id).toBe(1);
  await expectAccessible(page);

  await button(page, 'Erase Bolt').click();
  await button(page, 'Erase').click();
  await expect(page.getByText('Erased Bolt')).toBeVisible();
  expect(await api.get('/api/crates/_trash')).toMatchObject([{ id: 3 }]);
  await button(page, 'Empty the trash').click();
  await button(page, 'Erase').click();
  await button(page, 'Back to the list').click();
  await expect(await column(page, 'name')).toHaveText(['Axle']);
});

test('history shows what changed, and restores a version', async ({ page }) => {
  await api.define('valves', fields, [{ name: 'Brass stop valve', stock: 1 }]);
  await api.patch('/api/valves/1', { name: 'Steel stop valve', stock: 5 });
  await page.goto('/admin/records/valves?record=1');
  await page.getByRole('radio', { name: 'History' }).check();
  await expect(page.getByRole('deletion')).toHaveText(['Brass', '1']);
  await expect(page.getByRole('insertion')).toHaveText(['Steel', '5']);
  await expectAccessible(page);
  await button(page, 'Restore').click();
  await expect(await column(page, 'name')).toHaveText(['Brass stop valve']);
  await button(page, 'Undo').click();
  await expect(await column(page, 'stock')).toHaveText(['5']);
});
