import type { Page } from '@playwright/test';
import {
  api,
  button,
  column,
  expect,
  expectAccessible,
  input,
  nameField,
  relationField,
  test,
} from './support/console';

const stages = ['lead', 'offer', 'won'];
const fieldsWith = (firms: string) => [
  { ...nameField, required: true },
  { name: 'value', type: 'number', sortable: true },
  { name: 'stage', type: 'enum', enumValues: stages },
  relationField('firm_id', firms),
];
const firms = [{ name: 'Zenith' }, { name: 'Acme' }];

async function paste(page: Page, rows: unknown[][]): Promise<void> {
  const text = rows.map((cells) => `${cells.join('\t')}\r\n`).join('');
  await page.evaluate((each) => navigator.clipboard.writeText(each), text);
  await page.keyboard.press('Control+v');
}

test('cells are pasted, copied, filled and cleared, and each step is undone', async ({ page }) => {
  await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
  await api.define('sheet_firms', [nameField], firms);
  await api.define('sheet_deals', fieldsWith('sheet_firms'));
  await page.goto('/admin/records/sheet_deals');
  const [values, names] = [await column(page, 'value'), await column(page, 'firm')];
  const says = (text: string) => expect(page.getByText(text, { exact: true })).toBeVisible();
  const firstValues = async () => (await values.allTextContents()).slice(0, 3);
  const shows = (texts: string[]) => expect.poll(firstValues).toEqual(texts);

  await button(page, 'Add a row').focus();
  const deals = Array.from({ length: 500 }, (_, at) => [
    `Deal ${at}`,
    `$${at + 1}.00`,
    'Lead',
    at % 2 ? 'acme' : 'Zenith',
  ]);
  await paste(page, [
    ['Name', 'Value', 'Stage', 'Firm'],
    ...deals.with(6, ['Odd', 7, 'won', 'Acne']),
  ]);
  await says('firm has no match for “Acne” in sheet_firms.');
  expect(await api.get('/api/sheet_deals')).toEqual([]);
  await expectAccessible(page);
  await input(page, 'Row 7, firm').fill('Acme');
  await button(page, 'Check again').click();
  await button(page, 'Paste 500 rows').click();
  await expect(page.getByText('500 records', { exact: true })).toBeVisible({ timeout: 40_000 });
  expect(await api.get('/api/sheet_deals/2')).toMatchObject({
    value: 2,
    stage: 'lead',
    firm_id: 2,
  });

  await values.nth(0).dragTo(names.nth(1));
  await page.keyboard.press('Control+c');
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(
    '1\tlead\tZenith\n2\tlead\tAcme',
  );
  await values.nth(1).click();
  await page.keyboard.press('Control+v');
  await shows(['1', '1', '2']);
  await expect(names.nth(2)).toHaveText('Acme');
  await page.keyboard.press('Shift+ArrowDown');
  await page.keyboard.press('Control+d');
  await shows(['1', '1', '1']);
  await page.keyboard.press('Control+x');
  await says('Cleared 2 cells');
  expect((await api.get('/api/sheet_deals/3')).value).toBeNull();

  // A change to another field stops no undo of cells, but keeps its record from being deleted.
  await api.patch('/api/sheet_deals/3', { name: 'Theirs' });
  for (let step = 0; step < 3; step++) await page.keyboard.press('Control+z');
  await shows(['1', '2', '3']);
  await page.keyboard.press('Control+z');
  await expect(page.getByText('Not undone. A record has changed again since.')).toBeVisible({
    timeout: 30_000,
  });
  expect(await api.get('/api/sheet_deals/3')).toMatchObject({ name: 'Theirs', firm_id: 1 });

  await button(page, 'Add a row').focus();
  await paste(page, [['One more', 9]]);
  await says('501 records');
  await page.keyboard.press('Control+z');
  await says('500 records');
});

test('rows are added, sorted, grouped, totalled and changed across pages', async ({ page }) => {
  await api.define('group_firms', [nameField], firms);
  const deals = Array.from({ length: 30 }, (_, at) => ({
    name: `Deal ${at}`,
    value: at,
    stage: at < 26 ? 'won' : 'lead',
    firm_id: (at % 2) + 1,
  }));
  await api.define('group_deals', fieldsWith('group_firms'), deals);
  await page.goto('/admin/records/group_deals?size=25&filter=stage:eq:"won"');
  const values = await column(page, 'value');
  const footer = page.locator('tfoot');

  await button(page, 'Add a row').click();
  await page.keyboard.type('Fresh');
  await input(page, 'New value').fill('100');
  await expectAccessible(page);
  await page.keyboard.press('Enter');
  await expect(page.getByText('27 records')).toBeVisible();
  await expect(input(page, 'New name')).toBeFocused();
  await page.keyboard.press('Escape');
  await button(page, 'Choose a total').nth(1).click();
  await page.getByRole('menuitemradio', { name: 'Sum' }).click();
  await expect(footer).toContainText('Sum 425');

  await button(page, 'firm').click();
  for (let click = 0; click < 2; click++)
    await button(page, 'value').click({ modifiers: ['Shift'] });
  await expect(page).toHaveURL(/sort=firm.name%2C-value/);
  await expect(values.first()).toHaveText('25');

  await input(page, 'Select Deal 25').check();
  await button(page, 'Export').click();
  await expect(page.getByText('1 selected record, as')).toBeVisible();
  await page.keyboard.press('Escape');
  await input(page, 'Select all on this page').check();
  await button(page, 'Select all 27').click();
  await expect(page.getByText('27 selected')).toBeVisible();
  await button(page, 'Edit').click();
  await input(page, 'Field').selectOption({ label: 'value' });
  await input(page, 'New value').fill('2');
  await button(page, 'Change 27 records').click();
  await expect(footer).toContainText('Sum 54');

  await page.goto('/admin/records/group_deals');
  await button(page, 'Group').click();
  await page.getByRole('menuitemradio', { name: 'stage' }).click();
  await expect(page.locator('tbody tr:first-child')).toHaveText([
    /lead 4 recordsSum 110/,
    /won 27 recordsSum 54/,
  ]);
  await expect(footer).toContainText('Sum 164');
  await button(page, 'Show more').click();
  await expect(page.getByRole('link', { name: /^Open (Deal|Fresh)/ })).toHaveCount(31);

  await button(page, 'Columns').click();
  await input(page, 'Show ids').uncheck();
  await input(page, 'Frozen columns').selectOption('1');
  await page.keyboard.press('Escape');
  await expect(page.getByRole('columnheader', { name: 'id', exact: true })).toBeHidden();
  await expect(page.getByRole('cell', { name: 'Fresh', exact: true })).toHaveCSS(
    'position',
    'sticky',
  );
  await expectAccessible(page);
});

test.describe('with drafts and languages', () => {
  test.afterAll(() => api.put('/api/_locales?confirm=true', []));

  test('a paste writes drafts in the language on show', async ({ page }) => {
    await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
    await api.put('/api/_locales', [{ code: 'en' }, { code: 'de' }]);
    await api.define('sheet_pages', [{ ...nameField, localized: true }], [{ name: 'Home' }], {
      drafts: true,
    });
    const names = async (query: string) =>
      (await api.get(`/api/sheet_pages?${query}`)).map(({ name }) => name);
    await page.goto('/admin/records/sheet_pages?locale=de');
    await page.locator('[data-position="0:0"]').click();
    await paste(page, [['Start'], ['Hilfe']]);
    await button(page, 'Paste 2 rows').click();
    await expect(page.getByText('Pasted 2 rows as drafts')).toBeVisible();
    expect(await names('_draft=true&_locale=de')).toEqual(['Start', 'Hilfe']);
    expect(await names('_draft=true')).toEqual(['Home', null]);
    expect(await names('_locale=de')).toEqual([null]);

    await page.keyboard.press('Control+z');
    await expect(page.getByText('Undone: Pasted 2 rows as drafts')).toBeVisible();
    expect(await api.get('/api/sheet_pages?_draft=true&_locale=de')).toMatchObject([
      { name: null, _status: 'published' },
    ]);
  });
});
