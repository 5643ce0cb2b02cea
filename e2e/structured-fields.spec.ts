import { api, button, expect, expectAccessible, input, test } from './support/console';
import { countRenders } from './support/renders';

test('a singleton with blocks is defined, written, corrected and compared', async ({ page }) => {
  const group = (name, within = page) => within.getByRole('group', { name, exact: true });
  await page.goto('/admin/new-resource');
  await input(page, 'Name').fill('landing');
  await page.getByRole('checkbox', { name: 'Hold only one record' }).check();
  await button(page, 'Add field').click();
  await page.getByRole('menuitem', { name: /^Blocks/ }).click();
  await input(page, 'Field name').fill('sections');
  for (const [position, [kind, field]] of [
    ['hero', 'title'],
    ['quote', 'words'],
  ].entries()) {
    await button(page, 'Add kind of block').click();
    const card = group(`Kind of block ${position + 1}`);
    await input(card, 'Block name').fill(kind);
    await button(card, 'Add inner field').click();
    await page.getByRole('menuitem', { name: /^String/ }).click();
    await input(card, 'Field name').fill(field);
    await card.getByRole('checkbox', { name: 'Required' }).check();
  }
  await expectAccessible(page);
  await button(page, 'Create resource').click();

  const add = async (kind) => {
    await button(page, 'Add block').click();
    await page.getByRole('menuitem', { name: kind }).click();
  };
  await add('hero');
  await expect(input(page, 'title')).toBeFocused();
  await page.keyboard.type('Welcome');
  await add('quote');
  await button(page, 'Fold all').click();
  await button(page, 'Save').click();
  await expect(group('quote 2').getByRole('alert')).toHaveText('This is required.');
  await expect(input(page, 'words')).toBeFocused();
  await expectAccessible(page);
  await page.keyboard.type('Well said');
  await button(page, 'Save').click();
  await expect(page.getByRole('radio', { name: 'History' })).toBeVisible();
  const stored = async () => (await api.get('/api/landing'))[0].sections;
  const [hero, quote] = await stored();
  expect([hero.title, quote.words]).toEqual(['Welcome', 'Well said']);

  await button(page, 'Duplicate hero 1').click();
  await input(group('hero 2'), 'title').fill('Again');
  await page.getByRole('button', { name: /^Reorder quote 3/ }).press('ArrowUp');
  await button(page, 'Remove hero 1').click();
  await button(page, 'Undo removal').click();
  await input(group('hero 1'), 'title').fill('Welcome home');
  await button(page, 'Save').click();
  await expect(button(page, 'Discard changes')).toBeDisabled();
  const again = { _type: 'hero', _key: expect.any(String), title: 'Again' };
  await expect.poll(stored).toEqual([{ ...hero, title: 'Welcome home' }, quote, again]);

  await page.reload();
  await page.getByRole('radio', { name: 'History' }).check();
  await expect(page.getByText('hero 3 added')).toBeVisible();
  await expect(page.getByRole('insertion')).toHaveText('home');
  await expectAccessible(page);
});

test('one of 200 items is edited, and the others go back untouched', async ({ page }) => {
  const fields = [
    { name: 'label', type: 'string' },
    { name: 'note', type: 'text' },
    { name: 'at', type: 'datetime' },
    { name: 'owner_id', type: 'relation', relations: { resource: 'users', type: 'many-to-one' } },
  ];
  const at = '2026-03-01T09:30:15.250Z';
  const steps = Array.from({ length: 200 }, (_, n) => ({
    label: `Step ${n + 1}`,
    note: '',
    at,
    owner_id: null,
  }));
  const definition = [
    { name: 'seo', type: 'object', fields: fields.slice(0, 2) },
    { name: 'steps', type: 'array', items: { type: 'object', fields } },
  ];
  await api.define('manuals', definition, [{ steps }]);
  const rendersOf = await countRenders(page);
  await page.goto('/admin/records/manuals');
  await expect(page.getByText('+197')).toBeVisible();
  await page.goto('/admin/records/manuals?record=1');
  await button(page, 'Add seo').click();
  await input(page, 'label').fill('Guide');
  const item = page.getByRole('group', { name: 'Item 150', exact: true });
  await item.getByRole('button', { expanded: false }).click();
  await input(item, 'label').fill('Change');
  // The other items are not drawn again, or there would be several renders for each.
  const renders = await rendersOf(() => page.keyboard.type('d'));
  expect(renders).toBeGreaterThan(0);
  expect(renders).toBeLessThan(200);
  await button(page, 'Save').click();
  await expect(page.getByRole('dialog')).toBeHidden();
  expect(await api.get('/api/manuals/1')).toMatchObject({
    seo: { label: 'Guide', note: null },
    steps: steps.with(149, { ...steps[149], label: 'Changed' }),
  });
});
