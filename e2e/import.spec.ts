import type { Page } from '@playwright/test';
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

const dropZone = 'Drop files here';

async function choose(page: Page, files: Record<string, string>, label = dropZone) {
  await page.getByLabel(label).setInputFiles(
    Object.entries(files).map(([name, text]) => ({
      name,
      mimeType: 'application/octet-stream',
      buffer: Buffer.from(text),
    })),
  );
}

async function type(page: Page, label: string, text: string) {
  await input(page, label).fill(text);
  await input(page, label).press('Enter');
}

const table = (page: Page, name: string) =>
  page.getByRole('region', { name: `Table ${name}`, exact: true });

const heading = (page: Page, name: string) => page.getByRole('heading', { name, exact: true });

test('a CSV with semicolons and ambiguous dates is asked about, mapped and imported', async ({
  page,
}) => {
  await page.goto('/admin/import');
  await expect(page.getByText(dropZone)).toBeVisible();
  await expectAccessible(page);
  const csv = [
    '\uFEFFClient;Due;Amount;Zip;Notes',
    'Müller;03/04/2026;1.234,50;10115;call first',
    'Søren;05/06/2026;17,25;20095;',
  ];
  const dataTransfer = await page.evaluateHandle((text) => {
    const dragged = new DataTransfer();
    dragged.items.add(new File([text], 'Open Bills.csv'));
    return dragged;
  }, csv.join('\r\n'));
  await page.getByText(dropZone).dispatchEvent('drop', { dataTransfer });

  const question = page.getByRole('radiogroup', { name: /Which comes first.*column Due/ });
  await expect(question).toBeVisible();
  await expect(button(page, 'Import')).toBeDisabled();
  await expectAccessible(page);
  await question.getByLabel('Month first').check();
  await expect(input(page, 'Type of Due')).toHaveValue('date');
  await question.getByLabel('Day first').check();

  await type(page, 'Resource name', 'bills');
  await type(page, 'Field for Client', 'payer');
  await type(page, 'Field for Due', 'due');
  await type(page, 'Field for Amount', 'amount');
  await type(page, 'Field for Zip', 'zip');
  await input(page, 'Type of Zip').selectOption('string');
  await input(page, 'Import Notes').uncheck();
  await expect(button(page, 'Import 2 rows')).toBeEnabled();

  await page.reload();
  await expect(input(page, 'Field for Client')).toHaveValue('payer');
  await expect(input(page, 'Import Notes')).not.toBeChecked();
  await expectAccessible(page);
  await input(page, 'Rows').check();
  await expect(page.getByRole('cell', { name: 'Müller' })).toBeVisible();
  await expectAccessible(page);
  expect(await api.status('/api/bills')).toBe(404);

  await button(page, 'Import 2 rows').click();
  await expect(heading(page, 'Imported 2 records into 1 resource')).toBeFocused();
  expect(await api.get('/api/bills?sort=due')).toEqual(
    [
      { payer: 'Müller', due: '2026-04-03', amount: 1234.5, zip: '10115' },
      { payer: 'Søren', due: '2026-06-05', amount: 17.25, zip: '20095' },
    ].map((bill) => ({
      ...bill,
      id: expect.any(String),
      created_at: expect.any(String),
      updated_at: expect.any(String),
    })),
  );
});

test('better readings are proposed, and can be undone', async ({ page }) => {
  await page.goto('/admin/import');
  await choose(page, {
    'pilots.json': JSON.stringify({ data: [{ id: 1, born: '1962-02-18T00:00:00' }] }),
    'bases.csv': 'id,region,fax\n1,NULL,NULL\n2,WA,555',
  });
  const suggestions = page.getByRole('region', { name: 'Suggestions' });
  await expect(suggestions.getByRole('checkbox', { checked: true })).toHaveCount(4);
  await expect(table(page, 'data').getByLabel('Resource name')).toHaveValue('pilots');
  await expect(input(page, 'Type of born')).toHaveValue('date');
  await suggestions.getByLabel('Read NULL as no value').last().uncheck();
  await expect(page.getByText('"NULL" was kept as text')).toBeVisible();
  await expectAccessible(page);

  await button(page, 'Import 3 rows').click();
  await expect(heading(page, 'Imported 3 records into 2 resources')).toBeVisible();
  expect(await api.get('/api/pilots/1')).toMatchObject({ born: '1962-02-18' });
  expect(await api.get('/api/bases/1')).toMatchObject({ region: null, fax: 'NULL' });
});

test('related files get their relations, and a table of two keys is folded', async ({ page }) => {
  await page.goto('/admin/import');
  await choose(page, {
    'writers.csv': 'id,name\n1,Ada\n2,Grace\n',
    'novels.ndjson':
      '{"id":1,"title":"Engines","writer_id":2}\n{"id":2,"title":"Looms","writer_id":1}\n',
  });
  await expect(table(page, 'novels').getByText('writer_id → writers')).toBeVisible();
  await expect(input(page, 'Type of writer_id').locator(':checked')).toHaveText(
    'Relation to writers',
  );

  const more = {
    themes: [
      { id: 1, name: 'Steam' },
      { id: 2, name: 'Silk' },
    ],
    novel_themes: [
      { novel_id: 1, theme_id: 1 },
      { novel_id: 2, theme_id: 1 },
      { novel_id: 2, theme_id: 2 },
    ],
    scraps: [{ note: 'unwanted' }],
  };
  await choose(page, { 'more.json': JSON.stringify(more) }, 'Add files');
  await input(page, 'Import the table scraps').uncheck();
  await expect(button(page, 'Import 9 rows')).toBeEnabled();
  await expectAccessible(page);
  await button(page, 'Fold into novels.theme_ids').click();
  await expect(table(page, 'novel_themes')).toContainText('many-to-many field of novels');

  await button(page, 'Import 6 rows').click();
  await expect(heading(page, 'Imported 6 records into 3 resources')).toBeVisible();
  expect(await api.get('/api/novels?fields=id,writer_id,theme_ids')).toEqual([
    { id: 1, writer_id: 2, theme_ids: [1] },
    { id: 2, writer_id: 1, theme_ids: [1, 2] },
  ]);
  expect(await api.status('/api/novel_themes')).toBe(404);
  expect(await api.status('/api/scraps')).toBe(404);
  await page.getByRole('main').getByRole('link', { name: 'novels' }).click();
  await expect(await column(page, 'writer')).toHaveText(['Grace', 'Ada']);
});

test('an upsert from the grid maps columns and matches by a chosen field', async ({ page }) => {
  const fields = [nameField, { name: 'km', type: 'number' }];
  await api.define('rivers', fields, [{ name: 'Nile', km: 1 }]);
  await page.goto('/admin/records/rivers');
  await page.getByRole('link', { name: 'Import into this resource' }).click();
  await choose(page, { 'survey.csv': 'Name,Length,Surveyor\nNile,6650,Jo\nRhine,1233,Al\n' });

  await page.getByRole('radio', { name: 'Update or add' }).check();
  await expect(input(page, 'Field for Length')).toHaveAttribute('aria-invalid', 'true');
  await expect(button(page, 'Import 2 rows')).toBeDisabled();
  await expectAccessible(page);
  await input(page, 'Field for Length').selectOption('km');
  await input(page, 'Import Surveyor').uncheck();
  await input(page.getByRole('group', { name: 'Match records by' }), 'name').check();

  await button(page, 'Dry run').click();
  await expect(page.getByText('Importing would end with 1 added, 1 updated.')).toBeVisible();
  expect(await api.get('/api/rivers?fields=km')).toMatchObject([{ km: 1 }]);
  await button(page, 'Import 2 rows').click();
  await expect(page.getByRole('link', { name: 'rivers 1 added, 1 updated' })).toBeVisible();
  expect(await api.get('/api/rivers')).toMatchObject([
    { id: 1, name: 'Nile', km: 6650 },
    { name: 'Rhine', km: 1233 },
  ]);
});

test('bad rows stop an import, and are skipped only when that is chosen', async ({ page }) => {
  await api.define('peaks', [
    { ...nameField, required: true },
    { name: 'metres', type: 'number' },
  ]);
  await page.goto('/admin/import');
  await choose(page, { 'peaks.csv': 'name,metres\nEiger,3967\n,4478\nDom,high\nRigi,1798\n' });
  await expect(page.getByText('Choose whether to add or to update.')).toBeVisible();
  await page.getByRole('radio', { name: /^Add/ }).check();
  await button(page, 'Import 4 rows').click();

  await expect(page.getByText('Nothing was imported: 2 bad rows')).toBeVisible();
  const badRows = page.getByRole('region', { name: 'Bad rows' });
  await expect(badRows.locator('td:nth-child(-n+2)')).toHaveText(['3', 'name', '4', 'metres']);
  expect(await api.get('/api/peaks')).toEqual([]);
  await expectAccessible(page);

  await button(page, 'Skip bad rows and import the rest').click();
  await expect(page.getByRole('link', { name: 'peaks 2 added, 2 skipped' })).toBeVisible();
  await expect(badRows.locator('td:first-child')).toHaveText(['3', '4']);
  await expectAccessible(page);
  expect(await api.get('/api/peaks')).toMatchObject([{ name: 'Eiger' }, { name: 'Rigi' }]);
});

test('a file over 4.5 MB goes in smaller requests, and its import can be cancelled', async ({
  page,
}) => {
  const limit = 4_500_000;
  const rows = Array.from({ length: 20_000 }, (_, at) => `${at + 1},${'x'.repeat(240)}`);
  const csv = `id,text\n${rows.join('\n')}\n`;
  expect(csv.length).toBeGreaterThan(limit);
  // Not by `page.route`, under which Playwright cannot tell the size of a file that is sent.
  await page.addInitScript(() => {
    const { fetch } = window;
    const sizes: number[] = [];
    let hasFailed = false;
    const watched: typeof fetch = async (url, request) => {
      if (!hasFailed && /_import\/files\/.*\/1$/.test(String(url))) {
        hasFailed = true;
        throw new TypeError('The second part is lost once.');
      }
      sizes.push((await new Response(request?.body).blob()).size);
      return fetch(url, request);
    };
    Object.assign(window, { sizes, fetch: watched });
  });
  await page.goto('/admin/import');
  await choose(page, { 'readings.csv': csv });

  await button(page, 'Import 20,000 rows').click();
  await button(page, 'Cancel').click();
  await expect(page.getByText('The import was cancelled')).toBeVisible();

  // Had the first import gone through, this one would be refused: it does not name a mode.
  await button(page, 'Import 20,000 rows').click();
  // Looked for in every frame, since the slower polling of an assertion could miss the phase.
  await page.waitForFunction(() => {
    const bar = document.querySelector('[role=progressbar][aria-label=Import]');
    return /^Written [\d,]+ of 20,000 rows$/.test(bar?.getAttribute('aria-valuetext') ?? '');
  });
  await heading(page, 'Imported 20,000 records into 1 resource').waitFor();
  expect(await api.get('/api/readings/20000')).toMatchObject({ text: 'x'.repeat(240) });
  const sent = await page.evaluate<number[]>('sizes');
  expect(Math.max(...sent)).toBeLessThan(limit);
  expect(sent.reduce((sum, size) => sum + size)).toBeGreaterThan(csv.length);
});

test('a broken file and a bad choice are refused with the reason, and can be mended', async ({
  page,
  expectRefusals,
}) => {
  expectRefusals(400);
  await page.goto('/admin/import');
  await choose(page, { 'moons.json': '{"moons": [' });
  const alert = page.getByRole('main').getByRole('alert').first();
  await expect(alert).toContainText(/This could not be read.*JSON/);
  await expectAccessible(page);

  await choose(page, { 'moons.json': '[{"name": "Io"}]' }, 'Add files');
  await type(page, 'Resource name', 'no good!');
  await expect(alert).toContainText('That change does not work');
  await expect(input(page, 'Resource name')).toHaveAccessibleDescription(/^The name "no good!"/);
  await expect(button(page, 'Import 1 row')).toBeDisabled();
  await button(page, 'Undo the change').click();
  await expect(input(page, 'Resource name')).toHaveValue('moons');
  await expect(button(page, 'Import 1 row')).toBeEnabled();

  await button(page, 'Remove moons.json').click();
  await expect(page.getByText(dropZone)).toBeVisible();
});

test.describe('a user who is no admin', () => {
  test.use({ signedIn: false });

  test('imports only where their role may create', async ({ page }) => {
    const user = { email: 'importer@example.com', password: 'a long enough password' };
    await api.post('/api/users', user);
    const access = { read: 'user', create: 'user' };
    await api.define('sightings', [nameField], [], { access });
    await api.define('species', [nameField], [], { access: { ...access, create: 'admin' } });
    await page.goto('/admin/records/species');
    await signIn(page, user);
    await expect(button(page, 'Export')).toBeVisible();
    const entry = page.getByRole('link', { name: 'Import into this resource' });
    await expect(entry).toHaveCount(0);

    await page.goto('/admin/records/sightings');
    await entry.click();
    await choose(page, { 'walk.tsv': 'name\nHeron\n' });
    await button(page, 'Import 1 row').click();
    await page.getByRole('link', { name: 'See the records' }).click();
    await expect(await column(page, 'name')).toHaveText(['Heron']);
  });
});
