import { api, button, column, expect, input, nameField, test } from './support/console';

test('a resource in JSON files stays there through an edit, and can be moved', async ({ page }) => {
  await api.define('recipes', [nameField], [{ name: 'Soup' }], { adapter: 'json' });
  await page.goto('/admin/resources/recipes');
  await expect(input(page, 'Kept in')).toHaveValue('json');
  await input(page, 'Field name').fill('dish');
  await button(page, 'Review changes').click();
  await button(page, 'Save changes').click();
  await expect(await column(page, 'dish')).toHaveText(['Soup']);
  expect((await api.get('/api/_resources/recipes')).adapter).toBe('json');

  await page.goto('/admin/resources/recipes');
  await input(page, 'Kept in').selectOption({ label: 'PostgreSQL' });
  await button(page, 'Review changes').click();
  const dialog = page.getByRole('dialog', { name: 'Changes to recipes' });
  await expect(dialog).toContainText('Changing the adapter of recipes moves 1 record');
  await button(dialog, 'Save and move records').click();
  await expect(await column(page, 'dish')).toHaveText(['Soup']);
  expect(await api.get('/api/_resources/recipes')).not.toHaveProperty('adapter');
});
