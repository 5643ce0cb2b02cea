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

const plant = (n: number) => ({
  name: `Plant ${String(n).padStart(2, '0')}`,
  height: n * 10,
  kind: n % 20 === 0 ? 'tree' : 'herb',
  sown: n === 7 ? null : '2026-03-01',
  bed_id: n <= 3 ? 2 : 1,
});

test.beforeAll(async () => {
  await api.define('beds', [nameField], [{ name: 'North' }, { name: 'South' }]);
  const fields = [
    nameField,
    { name: 'height', type: 'number', sortable: true },
    { name: 'kind', type: 'enum', enumValues: ['herb', 'tree'] },
    { name: 'sown', type: 'date' },
    relationField('bed_id', 'beds'),
  ];
  await api.define(
    'plants',
    fields,
    Array.from({ length: 60 }, (_, index) => plant(index + 1)),
  );
});

async function setCondition(page: Page, position: number, field: string, operator: string) {
  const row = page.getByRole('group', { name: `Condition ${position}` });
  await input(row, 'Field').selectOption({ label: field });
  await input(row, 'Operator').selectOption({ label: operator });
  return row;
}

test('sort, page and search live in the URL', async ({ page }) => {
  await page.goto('/admin/records/plants');
  const names = await column(page, 'name');
  await expect((await column(page, 'bed')).first()).toHaveText('South');
  await button(page, 'height').click();
  await button(page, 'height').click();
  await button(page, 'Next page').click();
  await expect(page).toHaveURL('/admin/records/plants?sort=-height&page=2');
  await page.reload();
  await expect(names).toHaveText([10, 9, 8, 7, 6, 5, 4, 3, 2, 1].map((n) => plant(n).name));
  await page.goBack();
  await expect(names.first()).toHaveText('Plant 60');

  await page.keyboard.press('/');
  await page.keyboard.type('pla 42');
  await expect(names).toHaveText(['Plant 42']);
  await expect(page).toHaveURL('/admin/records/plants?search=pla+42&sort=-height');
  await page.getByRole('searchbox').fill('#7');
  await expect(names).toHaveText(['Plant 07']);
  await page.getByRole('searchbox').fill('cactus');
  await button(page, 'Show all records').click();
  await expect(page.getByRole('searchbox')).toHaveValue('');
  await expect(page.getByText('60 records')).toBeVisible();
});

test('a filter is built from operators that fit each type', async ({ page }) => {
  await page.goto('/admin/records/plants');
  const names = await column(page, 'name');
  await button(page, 'Filter').click();
  const height = await setCondition(page, 1, 'height', 'is more than');
  await input(height, 'Value').fill('tall');
  await button(page, 'Add condition').click();
  const kind = await setCondition(page, 2, 'kind', 'is any of');
  const operators = ['is', 'is not', 'is any of', 'is none of', 'is not set', 'is set'];
  await expect(input(kind, 'Operator').locator('option')).toHaveText(operators);
  await input(kind, 'tree').check();
  await button(page, 'Apply').click();
  await expect(height.getByRole('alert')).toHaveText('The value must be a number.');
  await expectAccessible(page);

  await input(height, 'Value').fill('200');
  await button(page, 'Apply').click();
  await expect(names).toHaveText(['Plant 40', 'Plant 60']);
  await page.reload();
  await expect(names).toHaveText(['Plant 40', 'Plant 60']);
  await expectAccessible(page);
  await button(page, 'Remove the filter on height').click();
  await expect(names).toHaveText(['Plant 20', 'Plant 40', 'Plant 60']);
});

test('a filter picks a related record, looks through a relation, and matches any', async ({
  page,
}) => {
  await page.goto('/admin/records/plants');
  const names = await column(page, 'name');
  await button(page, 'Filter').click();
  await input(await setCondition(page, 1, 'bed', 'is'), 'Value').click();
  await page.getByRole('option', { name: 'South' }).click();
  await button(page, 'Apply').click();
  await expect(names).toHaveText(['Plant 01', 'Plant 02', 'Plant 03']);

  await button(page, 'bed is South').click();
  await input(await setCondition(page, 1, 'bed ›', 'starts with'), 'Value').fill('Sou');
  await button(page, 'Add condition').click();
  await setCondition(page, 2, 'sown', 'is not set');
  await page.getByRole('radio', { name: 'Any' }).check();
  await button(page, 'Apply').click();
  await expect(names).toHaveText(['Plant 01', 'Plant 02', 'Plant 03', 'Plant 07']);
});

test('a link to a view that cannot be shown says why', async ({ page, expectRefusals }) => {
  expectRefusals(400);
  await page.goto('/admin/records/plants?filter=colour:eq:red');
  await expect(page.getByRole('main').getByRole('alert')).toContainText('colour');
  await button(page, 'Reset the view').click();
  await expect(page.getByText('60 records')).toBeVisible();
  await page.goto('/admin/records/plants?page=9');
  await button(page, 'Go to the last page').click();
  await expect(page.getByText('Page 2 of 2')).toBeVisible();
  await page.goto('/admin/records/nothing_here');
  await expect(page.getByText('There is no resource named nothing_here')).toBeVisible();
});

test('the keyboard moves through the rows, opens one and comes back to it', async ({ page }) => {
  await page.goto('/admin/records/plants');
  await page.getByRole('link', { name: 'Open Plant 01' }).focus();
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Enter');
  await expect(input(page, 'name')).toBeFocused();
  await expect(input(page, 'name')).toHaveValue('Plant 02');
  await page.keyboard.press('Escape');
  await expect(page.getByRole('link', { name: 'Open Plant 02' })).toBeFocused();
});

test('on a phone, the menu and the forms fit the screen', async ({ page }) => {
  const widthOfPage = () => page.evaluate(() => document.documentElement.scrollWidth);
  await page.setViewportSize({ width: 390, height: 800 });
  await page.goto('/admin');
  await button(page, 'Open the menu').click();
  await page.getByRole('dialog').getByRole('link', { name: 'plants' }).click();
  await page.getByRole('cell', { name: 'Plant 01', exact: true }).click();
  await expect(button(page, 'Save')).toBeInViewport({ ratio: 1 });
  expect(await widthOfPage()).toBe(390);
  await button(page, 'Close').click();
  await button(page, 'Filter').click();
  await expect(button(page, 'Apply')).toBeInViewport({ ratio: 1 });
  expect(await widthOfPage()).toBe(390);
});
