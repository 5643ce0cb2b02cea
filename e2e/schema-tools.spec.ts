import { readFileSync } from 'node:fs';
import {
  api,
  button,
  expect,
  expectAccessible,
  input,
  nameField,
  relationField,
  test,
} from './support/console';

const text = (name: string) => ({ name, type: 'string' });

test('fields are reordered and restricted, and a removed one is restored', async ({ page }) => {
  await api.post('/api/_roles', { name: 'keeper' });
  await api.define(
    'hives',
    [nameField, text('queen'), text('site'), text('notes')],
    [{ notes: 'calm' }],
  );
  await page.goto('/admin/resources/hives');
  const handle = (name: string) => page.getByRole('button', { name: `Reorder ${name}` });
  await handle('site').dragTo(handle('name'));
  await handle('queen').press('ArrowUp');
  await expect(handle('queen')).toBeFocused();
  await button(page, 'Remove notes').click();
  await button(page, 'Settings of queen').click();
  await button(page, 'Restrict access').click();
  await input(page, 'Read by').selectOption('keeper');
  await input(page, 'Keep deleted records in a trash').check();
  await input(page, 'Update').selectOption('keeper');
  await input(page, 'Update').selectOption({ label: 'Several…' });
  await input(page, 'The role "user"').check();
  await button(page, 'Review changes').click();
  await button(page, 'Save and drop values').click();
  await expect(page).toHaveURL('/admin/records/hives');
  expect(await api.get('/api/_resources/hives')).toMatchObject({
    softDelete: true,
    access: { update: ['keeper', 'user'] },
    fields: [{ name: 'site' }, { name: 'queen', access: { read: 'keeper' } }, { name: 'name' }],
  });

  await page.goto('/admin/resources/hives/history');
  const versions = page.getByRole('list', { name: 'Versions' }).getByRole('heading');
  await expect(versions).toHaveText(['Version 2', 'Version 1']);
  await expectAccessible(page);
  await button(page, 'Restore hives.notes').click();
  await button(page.getByRole('dialog'), 'Restore').click();
  await expect(versions).toHaveText(['Version 3', 'Version 2', 'Version 1']);
  expect((await api.get('/api/hives/1')).notes).toBe('calm');
});

test('a definition is exported and imported, and a deleted resource restored', async ({ page }) => {
  await api.define('ponds', [nameField]);
  await api.define('frogs', [nameField, relationField('pond_id', 'ponds')], [{ name: 'Fred' }]);
  await page.goto('/admin/schema');
  await expect(page.getByRole('region', { name: 'frogs' })).toContainText('pond_idone of ponds');
  await expect(page.locator('[data-relation="frogs.pond_id"]')).toHaveCount(1);
  await expectAccessible(page);

  await page.getByRole('link', { name: 'Export and import' }).click();
  await input(page, 'What to export').selectOption({ label: 'Only frogs' });
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    button(page, 'Download').click(),
  ]);
  const definition = JSON.parse(readFileSync(await download.path(), 'utf8'));
  definition.fields[0] = text('nickname');
  const upload = (content: string) =>
    page.locator('input[type=file]').setInputFiles({
      name: 'frogs.json',
      mimeType: 'application/json',
      buffer: Buffer.from(content),
    });
  await upload('{"frogs": []}');
  await expect(page.getByText('frogs.json holds no definitions.')).toBeVisible();
  await upload(JSON.stringify(definition));
  await expect(button(page, 'Renamed to nickname')).toBeVisible();
  await expectAccessible(page);
  await button(page, 'Renamed to nickname').click();
  await expect(button(page, 'Renamed to nickname')).toHaveCount(0);
  await button(page, 'Save changes').click();
  await expect(page.getByText('Imported frogs.json')).toBeVisible();

  await page.goto('/admin/resources/frogs');
  await button(page, 'Delete resource').click();
  await input(page, 'Type its name to confirm').fill('frogs');
  await button(page.getByRole('dialog'), 'Delete resource').click();
  await expect(page).toHaveURL('/admin');
  await page.goto('/admin/schema/removed');
  await expect(button(page, 'Restore frogs')).toBeVisible();
  await expectAccessible(page);
  await button(page, 'Restore frogs').click();
  await input(page, 'Restore as').fill('toads');
  await button(page.getByRole('dialog'), 'Restore').click();
  await expect(page.getByRole('link', { name: 'toads' })).toBeVisible();
  expect((await api.get('/api/toads/1')).nickname).toBe('Fred');
});
