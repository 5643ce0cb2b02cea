import {
  api,
  button,
  column,
  expect,
  expectAccessible,
  input,
  nameField,
  test,
} from './support/console';

const birds = [
  { name: 'Wren', span: 15, call: 'trill' },
  { name: 'Owl', span: 95, call: 'hoot' },
  { name: 'Swan', span: 220, call: 'hiss' },
  { name: 'Tit', span: 18, call: 'hoot' },
];
const fields = [
  nameField,
  { name: 'span', type: 'number', sortable: true },
  { name: 'call', type: 'string' },
];

test('a nested filter and chosen columns are saved as a view, which outlives a rename', async ({
  page,
}) => {
  await api.define('birds', fields, birds);
  await page.goto('/admin/records/birds?sort=-span');
  const fill = async (position: string, field: string, operator: string, value: string) => {
    const row = page.getByRole('group', { name: `Condition ${position}`, exact: true });
    await input(row, 'Field').selectOption({ label: field });
    await input(row, 'Operator').selectOption({ label: operator });
    await input(row, 'Value').fill(value);
  };
  await button(page, 'Filter').click();
  await fill('1', 'span', 'is more than', '16');
  await button(page, 'Add group').click();
  await fill('2.1', 'call', 'is', 'trill');
  await button(page.getByRole('group', { name: 'Group 2' }), 'Add condition').click();
  await fill('2.2', 'call', 'is', 'hoot');
  await expectAccessible(page);
  await button(page, 'Apply').click();
  const names = await column(page, 'name');
  await expect(names).toHaveText(['Owl', 'Tit']);

  await button(page, 'Columns').click();
  await input(page, 'call').uncheck();
  await button(page, 'Move span up').click();
  await expectAccessible(page);
  await page.keyboard.press('Escape');
  const headings = page.locator('thead th');
  await expect(headings).toHaveText(['', 'id', 'span', 'name', 'Created at', 'Updated at']);
  const { x, y, width } = (await headings.nth(3).boundingBox()) ?? { x: 0, y: 0, width: 0 };
  await page.mouse.move(x + width - 3, y + 10);
  await page.mouse.down();
  await page.mouse.move(x + 300 - 3, y + 10);
  await page.mouse.up();
  await page.reload();
  await expect(headings.nth(3)).toHaveJSProperty('offsetWidth', 300);

  await button(page, 'Views').click();
  await input(page, 'Name this view').fill('Loud ones');
  await button(page, 'Save view').click();
  await button(page, 'Loud ones').click();
  await expectAccessible(page);
  await button(page, 'All records').click();
  await expect(await column(page, 'call')).toHaveCount(4);

  await page.evaluate(() => localStorage.clear());
  await page.goto('about:blank');
  const definition = await api.get('/api/_resources/birds');
  definition.fields[1].name = 'wings';
  await api.put('/api/_resources/birds', definition);
  await page.goto('/admin/records/birds');
  await button(page, 'Views').click();
  await button(page, 'Loud ones').click();
  await expect(await column(page, 'wings')).toHaveText(['95', '18']);
  await expect(headings.nth(3)).toHaveJSProperty('offsetWidth', 300);
  await button(page, 'Loud ones').click();
  await button(page, 'Delete Loud ones').click();
  await expect(button(page, 'Views')).toBeVisible();
  expect(await api.get('/api/_views?resource=birds')).toEqual([]);
});

test('a long list shows before it is counted, and deep pages use no offset', async ({ page }) => {
  const rank = (index: number) => ({ rank: index % 9 === 0 ? null : index % 7 });
  const rows = Array.from({ length: 620 }, (_, index) => rank(index));
  await api.define('ticks', [{ name: 'rank', type: 'number', sortable: true }], rows);
  await api.post('/api/ticks', rows);
  const idsOn = async (number: number) =>
    (await api.get(`/api/ticks?sort=-rank&pageSize=25&page=${number}`)).map(({ id }) => String(id));

  let letCount = (): void => undefined;
  const counting = new Promise<void>((resolve) => (letCount = resolve));
  const pagesAsked: (string | null)[] = [];
  await page.route('**/api/ticks?*', async (route) => {
    const { searchParams } = new URL(route.request().url());
    if (searchParams.has('_count')) pagesAsked.push(searchParams.get('page'));
    else await counting;
    await route.continue();
  });
  await page.goto('/admin/records/ticks?sort=-rank&size=25');
  const ids = await column(page, 'id');
  await expect(ids).toHaveText(await idsOn(1));
  await button(page, 'Next page').click();
  await expect(ids).toHaveText(await idsOn(2));
  await expect(page.getByText('Counting…')).toBeVisible();
  letCount();

  for (const [step, number] of [
    ['Last', 50],
    ['Previous', 49],
    ['Previous', 48],
    ['Next', 49],
  ] as const) {
    await button(page, `${step} page`).click();
    await expect(ids).toHaveText(await idsOn(number));
  }
  await page.reload();
  await expect(ids).toHaveText(await idsOn(49));
  // A page is read again when its stream opens.
  expect(new Set(pagesAsked.filter(Boolean))).toEqual(new Set(['1', '2']));
});

test('of 100 fields, only those in sight are drawn, and the keyboard reaches all', async ({
  page,
}) => {
  const names = Array.from({ length: 100 }, (_, index) => `f${index}`);
  const record = Object.fromEntries(names.map((name) => [name, `in ${name}`]));
  await api.define(
    'sheets',
    names.map((name) => ({ name, type: 'string' })),
    [record],
  );
  await page.goto('/admin/records/sheets');
  await page.getByRole('cell', { name: 'in f0', exact: true }).focus();
  expect(await page.locator('tbody td').count()).toBeLessThan(25);
  for (const key of ['End', 'ArrowLeft', 'ArrowLeft']) await page.keyboard.press(key);
  await expect(page.locator(':focus')).toHaveText('in f99');
  await expect(page.getByRole('cell', { name: 'in f97' })).toBeInViewport();
  const leftOf = async (role: 'cell' | 'columnheader') =>
    (await page.getByRole(role, { name: 'f99' }).boundingBox())?.x;
  expect(await leftOf('cell')).toBe(await leftOf('columnheader'));
});
