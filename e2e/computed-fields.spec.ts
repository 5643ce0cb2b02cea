import { api, button, expect, expectAccessible, input, test } from './support/console';

test('a formula and a rollup are made with a preview of real records', async ({ page }) => {
  const text = (name: string) => ({ name, type: 'string' });
  const define = (name: string, fields: object[]) =>
    api.post('/api/_resources', { name, idType: 'integer', fields });
  await define('stalls', [
    text('name'),
    { name: 'rent', type: 'decimal' },
    { name: 'days', type: 'number' },
    { name: 'attrs', type: 'json' },
  ]);
  await define('takings', [
    ...[text('note'), { name: 'amount', type: 'decimal' }],
    { name: 'stall_id', type: 'relation', relations: { resource: 'stalls', type: 'many-to-one' } },
  ]);
  const takings = [
    { note: 'cash', amount: '1.10' },
    { note: 'cash', amount: '2.25' },
    { note: 'card', amount: '9' },
  ];
  await api.post('/api/stalls', [
    { name: 'Fish', rent: '19.90', days: 3, takings },
    { name: 'Figs', rent: '0.10' },
  ]);

  await page.goto('/admin/resources/stalls');
  async function add(kind: string, name: string) {
    await button(page, 'Add field').click();
    await page.getByRole('menuitem', { name: kind }).click();
    const card = page.getByRole('group', { name: /^Field \d+$/ }).last();
    await expect(input(card, 'Field name')).toBeFocused();
    await page.keyboard.type(name);
    return card;
  }
  const results = page.getByRole('table', { name: 'Preview' }).locator('td:last-child');

  const cost = await add('Formula', 'cost');
  const formula = cost.getByRole('textbox', { name: 'Formula' });
  await formula.fill('rent * name');
  await expect(cost.getByText('needs a number here, but this is text')).toBeVisible();
  await expect(cost.locator('mark')).toHaveText('name');
  await expectAccessible(page);
  await formula.fill('name & "!"');
  await expect(input(cost, 'Type')).toHaveValue('string');
  await formula.fill('rent * ');
  await button(cost, 'Insert field').click();
  await page.getByRole('menuitem', { name: 'days' }).click();
  await expect(formula).toBeFocused();
  await expect(results.first()).toHaveText('59.70');
  await input(page.getByRole('group', { name: 'Field 2' }), 'Field name').fill('rate');
  await expect(formula).toHaveValue('rate * days');
  await expect(results.first()).toHaveText('59.70');

  const cash = await add('Rollup', 'cash');
  await expect(results).toHaveText(['3', '0']);
  await input(cash, 'Function').selectOption('sum');
  await button(cash, 'Add condition').click();
  await input(cash, 'Value').fill('cash');
  await expect(results).toHaveText(['3.35', '0']);
  await expectAccessible(page);

  await button(page, 'Add index').click();
  await input(page, 'Add a field to the index').selectOption({ label: 'attrs' });
  await input(page, 'Path inside attrs').pressSequentially('size.width');

  await button(page, 'Review changes').click();
  await button(page, 'Save changes').click();
  await expect
    .poll(() =>
      api.get('/api/stalls').then((stalls) => stalls.map(({ cost, cash }) => [cost, cash])),
    )
    .toEqual([
      ['59.70', '3.35'],
      [null, '0'],
    ]);

  expect((await api.get('/api/_resources/stalls')).indexes).toMatchObject([
    { fields: ['attrs.size.width'] },
  ]);

  await page.goto('/admin/records/stalls');
  await button(page, 'Filter').click();
  await input(page, 'Field').selectOption('cash');
  await input(page, 'Value').fill('3.35');
  await button(page, 'Apply').click();
  await expect(page.getByText('Figs')).toBeHidden();
  await expect(page.getByText('Fish')).toBeVisible();
  await page.goto('/admin/records/stalls?record=1');
  await expect(page.getByRole('definition').first()).toHaveText('3.35');
  await expectAccessible(page);

  await page.goto('/admin/keys');
  await button(page, 'MCP').click();
  const { mcpServers } = JSON.parse(await input(page, 'MCP configuration').textContent());
  expect(mcpServers.snapline.url).toBe(new URL('/api/_mcp', page.url()).href);
  await expectAccessible(page);
});
