import { rmSync } from 'node:fs';
import { freePort } from '../lib/server/listen';
import { Child, neutralEnv } from '../test/support/child';
import { copyExample } from '../test/support/folder';
import { button, expect, expectAccessible, input, test } from './support/console';
import { adminApi, type BrowserServer, startBrowserServer } from './support/server';

let appFolder: string;
let snapline: BrowserServer;
let app: Child;
let appUrl: string;

test.use({ signedIn: false });

test.beforeAll(async () => {
  test.setTimeout(240_000);
  const port = await freePort();
  appUrl = `http://127.0.0.1:${port}`;
  snapline = await startBrowserServer(
    { SNAPLINE__CORS__ORIGINS: appUrl },
    { example: 'live-client' },
  );
  appFolder = copyExample('live-client');
  app = new Child(process.execPath, ['serve.js'], {
    cwd: appFolder,
    env: { ...neutralEnv(), APP_PORT: String(port), SNAPLINE_URL: snapline.url },
  });
  await app.waitFor(/The app is at/);
});

test.afterAll(async () => {
  await Promise.all([app?.stop(), snapline?.stop()]);
  rmSync(appFolder, { recursive: true, force: true });
});

test('the example app signs in, lists and updates live from another origin', async ({
  page,
  expectRefusals,
}) => {
  expectRefusals(401);
  const admin = adminApi(snapline.url);
  const login = { email: 'ann@test.example', password: 'the password of Ann' };
  const ownerId = (await admin.post('/api/users', login)).body.data.id;
  const { body } = await admin.post('/api/todos', [
    { title: 'Water the plants', ownerId },
    { title: "The admin's own" },
  ]);
  const [plants, others] = body.data.map(({ id }: { id: string }) => `/api/todos/${id}`);

  await page.goto(appUrl);
  await input(page, 'Email').fill(login.email);
  await input(page, 'Password').fill('not the password');
  await button(page, 'Sign in').click();
  await expect(page.getByRole('alert')).not.toBeEmpty();
  await input(page, 'Password').fill(login.password);
  await button(page, 'Sign in').click();
  const titles = page.locator('li span');
  await expect(titles).toHaveText(['Water the plants']);
  await expect(page.getByRole('status')).toHaveText('Live');

  await admin.patch(others, { title: 'Still not hers' });
  await admin.patch(plants, { title: '<b>Water</b> the fern', done: true });
  await expect(titles).toHaveText(['<b>Water</b> the fern']);
  await expect(page.getByRole('checkbox')).toBeChecked();

  const second = await page.context().newPage();
  await second.goto(appUrl);
  await input(second, 'New item').fill('Buy milk');
  await button(second, 'Add').click();
  await expect(titles).toHaveText(['<b>Water</b> the fern', 'Buy milk']);
  await input(page, 'Buy milk').check();
  await expect(input(second, 'Buy milk')).toBeChecked();
  await expectAccessible(page);

  await admin.patch(plants, { ownerId: null });
  await expect(titles).toHaveText(['Buy milk']);
  await button(page, 'Sign out').click();
  await expect(input(page, 'Email')).toBeVisible();
});

test("a browser's own EventSource opens a stream with a ticket", async ({ page }) => {
  const admin = adminApi(snapline.url);
  const { ticket, lastEventId } = (await admin.post('/stream/todos/_ticket')).body.data;
  await admin.post('/api/todos', { title: 'Before the page connected' });
  await page.goto(appUrl);
  const url = `${snapline.url}/stream/todos?${new URLSearchParams({ ticket, lastEventId })}`;
  const data = await page.evaluate(
    (stream) =>
      new Promise<string>((resolve) => {
        new EventSource(stream).addEventListener('todos.created', (event) => resolve(event.data));
      }),
    url,
  );
  expect(JSON.parse(data).new.title).toBe('Before the page connected');
});
