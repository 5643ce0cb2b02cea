import type { Page } from '@playwright/test';
import { api, button, expect, nameField, test } from './support/console';
import { admin } from './support/server';

/** Stops any request to another origin, and answers the list of those that were tried. */
async function offline(page: Page, baseURL = ''): Promise<string[]> {
  const outside: string[] = [];
  await page.route(
    (url) => url.origin !== baseURL,
    (route) => {
      outside.push(route.request().url());
      return route.abort();
    },
  );
  return outside;
}

test.beforeAll(() =>
  api.define('comets', [nameField], [{ name: 'Halley' }], {
    description: 'Icy <img src="x" onerror="console.error(1)"> bodies',
  }),
);

test('the GraphQL explorer runs a query with the cookie, offline', async ({ page, baseURL }) => {
  const outside = await offline(page, baseURL);
  await page.goto(`/graphql?${new URLSearchParams({ query: '{ comets { name } }' })}`);
  await expect(page.getByLabel('Operation Editor')).toContainText('comets');
  await page.getByRole('button', { name: /^Execute query/ }).click();
  await expect(page.getByLabel('Result Window')).toContainText('Halley');

  await button(page, 'Show Documentation Explorer').click();
  await page.getByRole('link', { name: 'Query', exact: true }).click();
  await expect(page.getByRole('link', { name: 'cometsCount' })).toBeVisible();
  expect(outside).toEqual([]);
});

test.describe('without the cookie', () => {
  test.use({ signedIn: false });

  test('the reference shows more once authorized, and calls the API, offline', async ({
    page,
    baseURL,
    request,
  }) => {
    const outside = await offline(page, baseURL);
    await page.goto('/docs');
    await expect(page.getByText('someone without credentials')).toBeVisible();
    const list = page.locator('#operations-comets-listComet');
    await expect(list).toBeHidden();

    const { accessToken } = await (await request.post('/auth/login', { data: admin })).json();
    await button(page, 'Authorize').click();
    await page.locator('#auth-bearer-value').fill(accessToken);
    await button(page, 'Apply credentials').first().click();
    await button(page, 'Close').first().click();

    await page.getByPlaceholder('Filter by tag').fill('comets');
    await expect(page.getByText('Icy <img')).toBeVisible();
    await list.getByText('List comets').click();
    await button(list, 'Try it out').click();
    await button(list, 'Execute').click();
    await expect(list.locator('.live-responses-table')).toContainText('Halley');
    expect(outside).toEqual([]);
  });
});
