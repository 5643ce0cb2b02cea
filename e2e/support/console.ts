import { type Cookie, expect, type Locator, type Page, test as base } from '@playwright/test';
import { type Client, send } from '../../test/support/http';
import { claimName } from './names';
import { admin, adminApi, startBrowserServer } from './server';

export { expect };

// This worker's server and the admin's client for it, set before any hook or test runs.
let url: string;
let shared: Client;

/** Arranges data through the API, and fails on a refusal. Answers the body's `data`. */
async function call(method: 'get' | 'post' | 'patch' | 'put', path: string, body?: unknown) {
  const answer = await (method === 'get' ? shared.get(path) : shared[method](path, body));
  expect(answer.status, answer.text).toBeLessThan(300);
  return answer.body.data;
}

export const api = {
  get: (path: string) => call('get', path),
  post: (path: string, body: unknown) => call('post', path, body),
  patch: (path: string, body: unknown) => call('patch', path, body),
  put: (path: string, body: unknown) => call('put', path, body),
  delete: async (path: string) => expect((await shared.delete(path)).status).toBe(204),
  getAs: (token: string, path: string) => send(url, 'GET', path, { token }),
  status: async (path: string) => (await shared.get(path)).status,
  /** A resource with counted ids, so that its records are 1, 2, 3. */
  async define(name: string, fields: object[], records: object[] = [], options = {}) {
    claimName(name);
    await call('post', '/api/_resources', { name, idType: 'integer', fields, ...options });
    if (records.length > 0) await call('post', `/api/${name}`, records);
  },
};

export const nameField = { name: 'name', type: 'string', sortable: true, searchable: true };

export function relationField(name: string, resource: string, type = 'many-to-one', more = {}) {
  return { name, type: 'relation', relations: { resource, type, ...more } };
}

export async function signIn(page: Page, { email, password } = admin): Promise<void> {
  await page.getByLabel('Email').fill(email);
  await page.getByLabel('Password').fill(password);
  await page.getByRole('button', { name: 'Sign in' }).click();
}

export const button = (within: Page | Locator, name: string): Locator =>
  within.getByRole('button', { name, exact: true });

export const input = (within: Page | Locator, name: string): Locator =>
  within.getByLabel(name, { exact: true });

/** The cells of the grid's column with this heading. */
export async function column(page: Page, heading: string): Promise<Locator> {
  await expect(page.getByRole('columnheader', { name: heading, exact: true })).toBeVisible();
  const position = (await page.locator('thead th').allTextContents()).indexOf(heading);
  return page.locator(`tbody td:nth-child(${position + 1})`);
}

export function openRowWith(cell: Locator): Promise<void> {
  return cell
    .locator('..')
    .getByRole('link', { name: /^Open / })
    .click();
}

/** Does something, and answers the JSON that it sent with this method. */
export async function bodySent(page: Page, method: string, act: () => Promise<unknown>) {
  const answered = page.waitForResponse((response) => response.request().method() === method);
  await act();
  return (await answered).request().postDataJSON();
}

export { expectAccessible } from './axe';

interface Fixtures {
  signedIn: boolean;
  /** Chromium logs each refused request as an error. A test lists the statuses that it provokes. */
  expectRefusals(...statuses: (number | string)[]): void;
}

interface WorkerFixtures {
  serverUrl: string;
  adminCookies: Cookie[];
}

/** Starts signed in, and fails on any error in the browser's console. */
export const test = base.extend<Fixtures, WorkerFixtures>({
  // After a failure Playwright starts a new worker, which runs the file's `beforeAll` again. It
  // gets a new server too, so that nothing which the failed test left behind can fail another.
  serverUrl: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const given = process.env.TEST_SERVER_URL;
      const server = given ? { url: given, stop: () => undefined } : await startBrowserServer();
      url = server.url;
      shared = adminApi(url);
      await use(url);
      await server.stop();
    },
    { scope: 'worker', auto: true, timeout: 120_000 },
  ],
  baseURL: ({ serverUrl }, use) => use(serverUrl),
  signedIn: [true, { option: true }],
  reducedMotion: 'reduce',
  locale: 'en-GB',
  adminCookies: [
    async ({ playwright, serverUrl }, use) => {
      const http = await playwright.request.newContext({ baseURL: serverUrl });
      const { csrfToken } = await (await http.get('/api/auth/csrf')).json();
      const form = { ...admin, csrfToken, json: 'true' };
      await http.post('/api/auth/callback/credentials', { form });
      await use((await http.storageState()).cookies);
      await http.dispose();
    },
    { scope: 'worker' },
  ],
  expectRefusals: [
    async ({ page, signedIn, adminCookies }, use) => {
      if (signedIn) await page.context().addCookies(adminCookies);
      const errors: string[] = [];
      const expected: (number | string)[] = [];
      page.on('pageerror', (error) => errors.push(String(error)));
      page.on('console', (message) => {
        if (message.type() === 'error') errors.push(`${message.text()}\n${message.location().url}`);
      });
      await use((...statuses) => expected.push(...statuses));
      const isExpected = (text: string): boolean =>
        expected.some((status) => new RegExp(`^Failed to load.*${status}`).test(text));
      expect(errors.filter((text) => !isExpected(text))).toEqual([]);
    },
    { auto: true },
  ],
});
