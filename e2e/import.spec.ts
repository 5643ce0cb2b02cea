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

const library = {
  writers: [
    { id: 1, name: 'Ada' },
    { id: 2, name: 'Grace' },
  ],
  novels: [{ id: 1, title: 'Engines', writer_id: 2 }],
  users: [{ id: 1, nickname: 'reader' }],
};

test('a dropped file is previewed, and then imported with its relations', async ({ page }) => {
  await page.goto('/admin/import');
  await expect(page.getByText('Drop a JSON file here')).toBeVisible();
  await expectAccessible(page);
  const dataTransfer = await page.evaluateHandle((text) => {
    const dragged = new DataTransfer();
    dragged.items.add(new File([text], 'library.json'));
    return dragged;
  }, JSON.stringify(library));
  await page.getByText('Drop a JSON file here').dispatchEvent('drop', { dataTransfer });

  await page.getByText('novels New 1 record').click();
  await expect(page.getByText('writer_id → writers')).toBeVisible();
  await expect(page.getByRole('main').getByRole('alert')).toContainText('users_imported');
  expect(await api.status('/api/writers')).toBe(404);
  await expectAccessible(page);

  await button(page, 'Import 4 records').click();
  await expect(page.getByText('Imported 4 records into 3 resources.')).toBeVisible();
  await page.getByRole('main').getByRole('link', { name: 'novels' }).click();
  await expect(await column(page, 'writer')).toHaveText(['Grace']);
});

test('a file that is not JSON is refused with the reason', async ({ page, expectRefusals }) => {
  expectRefusals(400);
  await page.goto('/admin/import');
  const file = {
    name: 'broken.json',
    mimeType: 'application/json',
    buffer: Buffer.from('{"a": ['),
  };
  await page.getByLabel('Drop a JSON file here').setInputFiles(file);
  await expect(page.getByRole('main').getByRole('alert')).toContainText(
    /Nothing was imported.*JSON/,
  );
  await button(page, 'Choose another file').click();
  await expect(page.getByText('Drop a JSON file here')).toBeVisible();
});

test('a file updates a resource that exists only once that is chosen', async ({
  page,
  expectRefusals,
}) => {
  expectRefusals(409);
  await api.define('rivers', [nameField], [{ name: 'Nil' }]);
  await page.goto('/admin/import');
  const rivers = [
    { id: 1, name: 'Nile' },
    { id: 2, name: 'Rhine' },
  ];
  const buffer = Buffer.from(JSON.stringify(rivers));
  await page
    .getByLabel('Drop a JSON file here')
    .setInputFiles({ name: 'rivers.json', mimeType: 'application/json', buffer });
  await input(page, 'When a resource exists already').selectOption('upsert');
  await expect(page.getByText('rivers Exists 2 records, 1 of them there already')).toBeVisible();
  await button(page, 'Import 2 records').click();
  await expect(page.getByText('Imported 2 records into 1 resource.')).toBeVisible();
  expect(await api.get('/api/rivers?fields=id,name')).toEqual(rivers);
});
