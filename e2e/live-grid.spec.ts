import { api, bodySent, button, column, expect, input, nameField, test } from './support/console';
import { adminApi } from './support/server';

const fields = [nameField, { name: 'stock', type: 'number' }];
const parts = ['Bolt', 'Cog', 'Dowel'].map((name, index) => ({ name, stock: index + 1 }));

test('the grid follows writes and definitions from elsewhere', async ({ page, expectRefusals }) => {
  await api.define('live_bins', fields, parts);
  await page.goto('/admin/records/live_bins?sort=name');
  const names = await column(page, 'name');
  await expect(page.getByText('Live', { exact: true })).toBeVisible();
  await api.post('/api/live_bins', { name: 'Axle' });
  await api.patch('/api/live_bins/1', { name: 'Washer' });
  await adminApi().delete('/api/live_bins/2');
  await expect(names).toHaveText(['Axle', 'Dowel', 'Washer']);

  await input(page, 'Select Dowel').check();
  await expect(page.getByText('Paused')).toBeVisible();
  await api.post('/api/live_bins', { name: 'Nut' });
  await input(page, 'Select Dowel').uncheck();
  await expect(names).toHaveText(['Axle', 'Dowel', 'Nut', 'Washer']);
  await expect(page.getByText('4 records')).toBeVisible();

  // A read that crosses the rename still has the old name.
  expectRefusals(400);
  const definition = await api.get('/api/_resources/live_bins');
  definition.fields[1].name = 'amount';
  await api.put('/api/_resources/live_bins', definition);
  await expect(await column(page, 'amount')).toHaveText(['—', '3', '—', '1']);
});

test('an edit in a cell or in the panel is not disturbed', async ({ page, expectRefusals }) => {
  await api.define('live_trays', fields, parts);
  await page.goto('/admin/records/live_trays?sort=name');
  const [names, stocks] = [await column(page, 'name'), await column(page, 'stock')];
  await expect(names).toHaveText(['Bolt', 'Cog', 'Dowel']);
  await stocks.nth(1).focus();
  await page.keyboard.type('7');
  await api.post('/api/live_trays', { name: 'Axle', stock: 0 });
  await adminApi().delete('/api/live_trays/1');
  await api.post('/api/live_trays', { name: 'Anchor', stock: 0 });
  await api.patch('/api/live_trays/3', { stock: 30 });
  await expect(stocks).toHaveText(['1', '2', '30']);
  await expect(names).toHaveText(['Bolt', 'Cog', 'Dowel']);
  await page.keyboard.type('7');
  expect(await bodySent(page, 'PATCH', () => page.keyboard.press('Enter'))).toEqual({ stock: 77 });
  await expect(names).toHaveText(['Anchor', 'Axle', 'Cog', 'Dowel']);
  await expect(stocks).toHaveText(['0', '0', '77', '30']);
  await expect(stocks.nth(3)).toBeFocused();

  await page.getByRole('link', { name: 'Open Cog' }).click();
  await input(page, 'name').fill('Half typed');
  await api.patch('/api/live_trays/2', { stock: 78 });
  await expect(page.locator('tbody')).toContainText('78');
  // A read that crosses the rename still has the old name.
  expectRefusals(404);
  const definition = await api.get('/api/_resources/live_trays');
  await api.put('/api/_resources/live_trays', { ...definition, name: 'live_crates' });
  await expect(page.getByText('Paused')).toBeAttached();
  await expect(input(page, 'name')).toHaveValue('Half typed');
  await expect(input(page, 'name')).toBeFocused();
  await expect(button(page, 'Save')).toBeVisible();
});

test("seven windows leave the browser's six connections room, and all stay current", async ({
  page,
}) => {
  test.setTimeout(180_000);
  await api.define('live_racks', fields, parts.slice(0, 1));
  const pages = [page];
  while (pages.length < 7) pages.push(await page.context().newPage());
  for (const each of pages) {
    await each.goto('/admin/records/live_racks');
    await expect(each.getByText('Live', { exact: true })).toBeVisible();
  }
  await expect(page.getByText('Every 5 s')).toBeVisible();
  await api.patch('/api/live_racks/1', { name: 'Changed' });
  for (const each of pages) await expect(await column(each, 'name')).toHaveText(['Changed']);

  for (const each of pages.slice(3)) await each.close({ runBeforeUnload: true });
  await expect(page.getByText('Live', { exact: true })).toBeVisible();
});
