import sharp from 'sharp';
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

async function image(name: string, background: string) {
  const picture = sharp({ create: { width: 640, height: 480, channels: 3, background } });
  return { name, mimeType: 'image/png', buffer: await picture.png().toBuffer() };
}

const textFile = (name: string, text: string) => ({
  name,
  mimeType: 'image/png',
  buffer: Buffer.from(text),
});

test('a file field is defined, filled in the form, and pictured in the grid', async ({
  page,
  expectRefusals,
}) => {
  expectRefusals(400);
  await page.goto('/admin/new-resource');
  await input(page, 'Name').fill('trips');
  await button(page, 'Add field').click();
  await page.getByRole('menuitem', { name: /^File/ }).click();
  await input(page, 'Field name').fill('photos');
  await input(page, 'Allowed types').fill('image/*');
  await input(page, 'Largest size in MB').fill('0.5');
  await page.getByLabel('Several files').check();
  await button(page, 'Create resource').click();
  await button(page, 'New record').first().click();
  expect((await api.get('/api/_resources/trips')).fields).toMatchObject([
    { type: 'file', allowedTypes: ['image/*'], maxSize: 524_288, multiple: true },
  ]);

  const panel = page.getByRole('dialog');
  const files = [
    await image('sea.png', 'teal'),
    textFile('fake.png', 'words'),
    await image('sand.png', 'tan'),
  ];
  await input(panel, 'photos').setInputFiles(files);
  await expect(panel.getByRole('alert')).toContainText('"fake.png" must be a file of type image/*');
  await button(panel, 'Move sand.png up').click();
  await expectAccessible(page);
  await button(panel, 'Create').click();

  const pictures = (await column(page, 'photos')).locator('img');
  await expect(pictures).toHaveCount(2);
  await expect(pictures.first()).toHaveJSProperty('naturalWidth', 320);
  const [{ photos }] = await api.get('/v1/trips');
  expect(photos.map(({ filename }) => filename)).toEqual(['sand.png', 'sea.png']);
  expect(await api.get('/api/media?filename=fake.png')).toEqual([]);
});

test('a dropped file holds the save until it has arrived, and another is chosen from the library', async ({
  page,
}) => {
  await api.define(
    'receipts',
    [nameField, { name: 'scan', type: 'file', allowedTypes: ['text/plain'] }],
    [{ name: 'Taxi' }],
  );
  const older = await api.post('/api/media?filename=older.txt', 'older');
  await api.post('/api/media?filename=table.csv', 'a,b');
  let release = () => {};
  const held = new Promise<void>((resolve) => (release = resolve));
  await page.route('**/api/media?filename=*', (route) => held.then(() => route.continue()));

  await page.goto('/admin/records/receipts?record=1');
  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(['12 euros'], 'taxi.txt'));
    return transfer;
  });
  await page.getByText('Drop a file, or choose one').dispatchEvent('drop', { dataTransfer });
  await expect(page.getByText('Uploading 8 bytes…')).toBeVisible();
  await page.keyboard.press('Control+Enter');
  await expect(page.getByText('Wait for the upload to finish')).toBeVisible();
  release();
  await expect(page.getByRole('link', { name: 'taxi.txt' })).toBeVisible();
  await button(page, 'Save').click();
  await expect(await column(page, 'scan')).toHaveText(['taxi.txt']);

  await page.goto('/admin/records/receipts?record=1');
  await button(page, 'Library for scan').click();
  const library = page.getByRole('dialog', { name: 'Choose scan' });
  await expect(library.getByRole('listitem')).toContainText(['taxi.txt', 'older.txt']);
  await expect(library.getByText('table.csv')).toHaveCount(0);
  await expectAccessible(page);
  await library.getByRole('button', { name: 'older.txt' }).click();
  await button(page, 'Save').click();
  await expect.poll(async () => (await api.get('/api/receipts/1')).scan).toBe(older.id);
});

test('the library uploads, finds and describes files', async ({ page }) => {
  await page.goto('/admin');
  await page.getByRole('navigation').getByRole('link', { name: 'media' }).click();
  // The home page takes dropped files too.
  await page.waitForURL('**/admin/media');
  await page
    .getByLabel('Drop files here')
    .setInputFiles([await image('moss.png', 'green'), await image('rust.png', 'brown')]);
  const tiles = page.getByRole('list', { name: 'Files' }).getByRole('button');
  await expect(tiles.first()).toContainText('rust.png');
  await expectAccessible(page);

  await page.getByRole('searchbox').fill('moss');
  await expect(tiles).toHaveText([/^moss\.png.*640 × 480$/]);
  await tiles.click();
  const panel = page.getByRole('dialog');
  await expect(panel.locator('img')).toHaveJSProperty('naturalWidth', 640);
  await expectAccessible(page);
  await input(panel, 'alt').fill('Green all over');
  await button(panel, 'Save').click();
  await expect
    .poll(() => api.get('/api/media?filename=moss.png&fields=alt'))
    .toEqual([{ alt: 'Green all over' }]);
});

test('uploaded HTML and SVG are downloaded, not run, and an SVG still shows as a picture', async ({
  page,
}) => {
  const script = '<script>localStorage.ran = "yes"</script>';
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="24" height="24">${script}</svg>`;
  await page.goto('/admin/media');
  for (const [name, markup] of [
    ['page.html', `<html>${script}</html>`],
    ['logo.svg', svg],
  ]) {
    const { url } = await api.post(`/api/media?filename=${name}`, markup);
    const download = page.waitForEvent('download');
    await page.evaluate((address) => location.assign(address), url);
    expect((await download).suggestedFilename()).toBe(name);
  }
  await page.goto('/admin/media?search=logo');
  await expect(page.getByRole('list', { name: 'Files' }).locator('img')).toHaveJSProperty(
    'naturalWidth',
    24,
  );
  expect(await page.evaluate(() => localStorage.ran)).toBeUndefined();
});

test('a large file is sent to a bucket on another origin', async ({ page }) => {
  // The shared server keeps files in a folder, so the calls around the PUT are answered here.
  const url = 'http://bucket.localhost/incoming/film';
  const data = { url, ticket: 'the-ticket' };
  await page.route('**/api/media/_uploads', (route) => route.fulfill({ json: { data } }));
  await page.route(url, (route) =>
    route.fulfill({ headers: { 'access-control-allow-origin': '*' } }),
  );
  await page.route(/ticket=the-ticket/, (route) => route.fulfill({ json: { data: {} } }));
  await page.goto('/admin/media');
  const sent = page.waitForResponse(url);
  const finished = page.waitForRequest(/ticket=the-ticket/);
  await page.getByLabel('Drop files here').setInputFiles(textFile('film', 'x'.repeat(4_000_001)));
  expect((await sent).request().method()).toBe('PUT');
  expect((await finished).postData()).toBeNull();
});
