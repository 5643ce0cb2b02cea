import { button, column, expect, expectAccessible, signIn, test } from './support/console';
import { adminApi, type BrowserServer, startBrowserServer } from './support/server';

let server: BrowserServer;
test.use({ signedIn: false });
test.beforeAll(async () => {
  test.setTimeout(120_000);
  server = await startBrowserServer();
});
test.afterAll(() => server.stop());

test('a first run offers a file, a template and a blank resource', async ({ page }) => {
  await page.goto(`${server.url}/admin`);
  await signIn(page);
  await expect(page.getByRole('heading', { name: 'Welcome to Snapline' })).toBeVisible();
  await expect(page.getByRole('link', { name: 'Define a resource' })).toBeVisible();
  await expectAccessible(page);

  const buffer = Buffer.from('{"birds": [{"id": 1, "name": "Wren"}]}');
  await page
    .locator('input[type=file]')
    .setInputFiles({ name: 'birds.json', mimeType: 'application/json', buffer });
  await expect(page).toHaveURL(/\/admin\/import/);
  await expect(button(page, 'Import 1 row')).toBeVisible();

  await page.getByRole('link', { name: 'Home' }).click();
  await button(page, 'Use the Blog template').click();
  await expect(page).toHaveURL(/\/admin\/records\/posts$/, { timeout: 30_000 });
  await expect((await column(page, 'Author')).first()).toHaveText('Mara Okafor');

  await page.getByRole('link', { name: 'Home' }).click();
  await expect(page.getByRole('link', { name: /^Posts 12 records/ })).toBeVisible();
  await expect(page.getByText('20 writes in 30 days')).toBeVisible();
  const activity = page.getByRole('list', { name: 'Recent activity' }).getByRole('listitem');
  await expect(activity.nth(1)).toContainText('admin@test.example created 9 records in Posts');
  await expectAccessible(page);

  for (const [title, opens] of [
    ['Shop', 'products'],
    ['Tasks', 'tasks'],
    ['Teams', 'teams'],
  ]) {
    await page.goto(`${server.url}/admin/templates`);
    await expect(
      page.getByText('You already have authors, tags, posts and blog_settings.'),
    ).toBeVisible();
    await button(page, `Use the ${title} template`).click();
    await expect(page).toHaveURL(`${server.url}/admin/records/${opens}`, { timeout: 30_000 });
  }
  const totalOf = async (name) => (await adminApi(server.url).get(`/api/${name}`)).body.meta.total;
  expect([await totalOf('order_items'), await totalOf('tasks')]).toEqual([12, 11]);
  await page.goto(`${server.url}/admin/templates`);
  await expect(page.getByText('You already have')).toHaveCount(4);
  await expectAccessible(page);
});
