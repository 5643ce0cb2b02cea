import { button, column, expect, expectAccessible, input, signIn, test } from './support/console';
import { type BrowserServer, startBrowserServer } from './support/server';

const model = `
import { defineModel, types } from 'snapline';
export default defineModel({
  access: { read: 'public' },
  fields: {
    title: types.string({ required: true, maxLength: 80, searchable: true }),
    status: types.enum({ values: ['draft', 'live'], default: 'draft' }),
    author: types.relation({ target: 'users' }),
  },
});`;

let server: BrowserServer;
test.use({ signedIn: false });
test.beforeAll(async () => {
  test.setTimeout(120_000);
  server = await startBrowserServer({}, { files: { 'models/posts.ts': model } });
});
test.afterAll(() => server.stop());

test("a model's schema is read-only, and its records are editable", async ({ page }) => {
  await page.goto(`${server.url}/admin/resources/posts`);
  await signIn(page);
  await expect(page.getByText('Defined in models/posts.ts')).toBeVisible();
  await expect(page.getByRole('row', { name: /^title/ })).toContainText('maxLength 80');
  await expect(page.getByRole('main').locator('input, select')).toHaveCount(0);
  await expectAccessible(page);

  await page.getByRole('link', { name: 'Records' }).click();
  await button(page, 'New record').first().click();
  await input(page.getByRole('dialog'), 'title').fill('Hello');
  await button(page, 'Create').click();
  await expect(await column(page, 'title')).toHaveText(['Hello']);
});
