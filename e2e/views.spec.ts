import type { Locator, Page } from '@playwright/test';
import {
  api,
  button,
  column,
  expect,
  expectAccessible,
  input,
  nameField,
  signIn,
  test,
} from './support/console';

const group = (page: Page, name: string) =>
  page.getByRole('group', { name: new RegExp(`^${name}$`, 'i') });
const cards = (within: Locator) => within.locator('[data-card]');

async function drag(page: Page, card: Locator, to: Locator) {
  await card.hover();
  await page.mouse.down();
  const { x, y, width } = await to.evaluate((column) => column.getBoundingClientRect().toJSON());
  await page.mouse.move(x + width / 2, y + 40, { steps: 5 });
  await expect(to).toHaveClass(/inset-ring-accent/);
  await page.mouse.up();
}

async function showAs(page: Page, kind: string) {
  await page.getByRole('button', { name: /^Show as:/ }).click();
  await page.getByRole('menuitemradio', { name: kind }).click();
}

test.use({ timezoneId: 'Europe/Berlin', viewport: { width: 1440, height: 900 } });

test('deals move on a board and a calendar, and a chart of them leads to the records', async ({
  page,
  context,
}) => {
  const fields = [
    nameField,
    { name: 'stage', type: 'enum', enumValues: ['lead', 'offer', 'won'], required: true },
    { name: 'worth', type: 'number', sortable: true },
    { name: 'call_at', type: 'datetime', sortable: true },
  ];
  const deals = [
    { name: 'Acme', stage: 'lead', worth: 700, call_at: '2026-03-26T23:30:00Z' },
    { name: 'Bolt', stage: 'offer', worth: 200 },
  ];
  await api.define('prospects', fields, deals);
  await page.goto('/admin/records/prospects');
  await showAs(page, 'Board');
  await drag(page, button(page, 'Acme'), group(page, 'offer'));
  await expect(cards(group(page, 'offer'))).toHaveText(['Acme', 'Bolt']);
  await expect(page.getByText(/Moved Acme to offer/i)).toBeVisible();
  await button(page, 'Bolt').press('Shift+ArrowRight');
  await expect(button(group(page, 'won'), 'Bolt')).toBeFocused();
  await expect.poll(async () => (await api.get('/api/prospects/2')).stage).toBe('won');
  await api.post('/api/prospects', { name: 'Cog', stage: 'offer', worth: 50 });
  await expect(cards(group(page, 'offer'))).toHaveText(['Acme', 'Cog']);
  await expectAccessible(page);

  await button(page, 'Views').click();
  await button(page, 'Share with others…').click();
  await input(page, 'Name').fill('Pipeline');
  await input(page, 'user').check();
  await input(page, 'Open the resource with this view').check();
  await button(page, 'Share').click();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Pipeline');

  // Half past midnight in Berlin stays that, although summer time begins on the 29th.
  await page.goto('/admin/records/prospects?as=calendar&month=2026-03');
  const day = (name: string) => page.locator('td', { has: page.locator(`[data-day="${name}"]`) });
  await drag(page, cards(day('2026-03-27')), day('2026-03-31'));
  await expect
    .poll(async () => (await api.get('/api/prospects/1')).call_at)
    .toBe('2026-03-30T22:30:00.000Z');
  await expectAccessible(page);
  await showAs(page, 'Gallery');
  await expect(cards(page.locator('main'))).toHaveText(['Acme', 'Bolt', 'Cog']);

  await page.getByRole('link', { name: 'Dashboards' }).click();
  await button(page, 'New dashboard').click();
  await input(page, 'Name').fill('Forecast');
  await button(page, 'Create').click();
  await button(page, 'Add widget').click();
  await input(page, 'Resource').selectOption('prospects');
  await input(page, 'Measure').selectOption('sum.worth');
  await input(page, 'Group by').selectOption('stage');
  await button(page, 'Add').click();
  const chart = page.getByRole('img', { name: /offer: 750; won: 200/i });
  await expect(page.getByRole('dialog')).toBeHidden();
  await expect(chart).toBeVisible();
  await expectAccessible(page);
  await chart.click({ position: { x: 120, y: 120 } });
  await expect(page).toHaveURL(/filter=stage/);
  await expect(await column(page, 'name')).toHaveText(['Acme', 'Cog']);

  const user = { email: 'viewer@example.com', password: 'a long enough password' };
  await api.post('/auth/register', user);
  const permission = { role: 'user', action: 'read', fields: ['name', 'stage'] };
  await api.put('/api/_resources/prospects/permissions', [permission]);
  await context.clearCookies();
  await page.goto('/admin/records/prospects');
  await signIn(page, user);
  await expect(cards(group(page, 'offer'))).toHaveText(['Acme', 'Cog']);
  await expect(page.getByText(/700|Forecast/)).toHaveCount(0);
  await expect(button(page, 'Move Acme')).toHaveCount(0);
  for (const { id } of await api.get('/api/_dashboards'))
    await api.delete(`/api/_dashboards/${id}`);
});
