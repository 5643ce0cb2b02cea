import type { Page } from '@playwright/test';
import type { Time } from './console-views';

/** The grouped grid, on the table of deals. Each step waits for its rows, subtotals and totals. */
export async function walkGroups(page: Page, time: Time): Promise<void> {
  const text = (selector: string, words: string | RegExp) =>
    page.locator(selector).getByText(words, { exact: true }).first().waitFor();
  const button = (name: string) => page.getByRole('button', { name, exact: true }).first();
  const groupBy = (name: RegExp) => async () => {
    await page.getByRole('button', { name: /^Group/ }).click();
    await page.getByRole('menuitemradio', { name }).click();
  };
  const sum = /^Sum [\d,]+$/;

  await page.goto('/admin/records/deals');
  await text('footer', /^[\d,]+ records$/);
  await time('Group into 4, with subtotals and a total', groupBy(/^stage$/i), () =>
    Promise.all([text('tbody:last-of-type', 'Deal 3'), text('tbody', sum), text('tfoot', sum)]),
  );
  const more = () => button('Show more').click();
  await time('More of a group', more, () => text('tbody', 'Deal 440'));
  const sort = () => page.locator('thead').getByText('amount').click();
  await time('Sort the groups’ rows', sort, () => text('tbody:last-of-type', 'Deal 1003'));
  await time('Group into 730', groupBy(/^closes.on$/i), () =>
    Promise.all([text('footer', /^730 groups/), text('tbody', /^Deal \d+$/)]),
  );
}
