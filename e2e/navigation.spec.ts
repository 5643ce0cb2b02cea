import { readdirSync } from 'node:fs';
import path from 'node:path';
import { api, button, expect, expectAccessible, input, nameField, test } from './support/console';

test.beforeAll(async () => {
  await api.define('lanterns', [nameField], [{ name: 'Plain' }, { name: 'Hurricane lamp' }]);
  await api.define('wicks', [{ name: 'name', type: 'string' }], [{ name: 'Braided asbestine' }]);
});

test('Ctrl-K jumps to a resource, a record or an action', async ({ page }) => {
  const finder = input(page, 'Find a resource, record or action');
  const find = async (text: string, first: string) => {
    await page.keyboard.press('Control+k');
    await finder.fill(text);
    await expect(page.getByRole('listbox').getByRole('option').first()).toHaveText(first);
  };
  await page.goto('/admin/keys');
  await expect(button(page, 'New key')).toBeVisible();

  await find('new api', 'New API key Action');
  await finder.press('Enter');
  await button(page.getByRole('dialog', { name: 'New API key' }), 'Cancel').click();
  await expect(page).toHaveURL('/admin/keys');

  await find('hurric', 'Hurricane lamp lanterns #2');
  await expectAccessible(page);
  await finder.press('Enter');
  await expect(page).toHaveURL('/admin/records/lanterns?record=2');
  await expect(input(page.getByRole('dialog'), 'name')).toHaveValue('Hurricane lamp');

  await page.keyboard.press('Control+k');
  await finder.fill('asbestine');
  await finder.press('Enter');
  await expect(input(page.getByRole('dialog'), 'name')).toHaveValue('Braided asbestine');

  await find('lanterns', 'lanterns Resource');
  await finder.press('Enter');
  await expect(page).toHaveURL('/admin/records/lanterns');
});

test('every screen has a heading, and fits a phone', async ({ page }) => {
  const addresses = readdirSync('app/admin', { recursive: true, encoding: 'utf8' })
    .filter((file) => path.basename(file) === 'page.tsx')
    .map((file) => path.posix.join('/admin', ...path.dirname(file).split(path.sep)))
    .map((address) => address.replace('[resource]', 'lanterns'))
    // The sign-in address only passes a visitor on.
    .filter((address) => !address.includes('[') && !address.endsWith('/sign-in'));
  expect(addresses).toContain('/admin/resources/lanterns/history');
  test.slow();

  await page.setViewportSize({ width: 390, height: 844 });
  for (const address of addresses) {
    await page.goto(address);
    await expect(page.getByRole('heading', { level: 1 }), address).toBeVisible();
    await expect(page.getByText('Loading…'), address).toHaveCount(0);
    const width = await page.evaluate(() => document.documentElement.scrollWidth);
    expect(width, address).toBe(390);
  }
});
