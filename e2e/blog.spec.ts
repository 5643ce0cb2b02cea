import sharp from 'sharp';
import { send } from '../test/support/http';
import { give } from './support/paste';
import {
  button,
  column,
  expect,
  expectAccessible,
  input,
  nameField,
  relationField,
  signIn,
  test,
} from './support/console';
import { adminApi, type BrowserServer, startBrowserServer } from './support/server';

// The template sets the project's languages, so it gets a server of its own.
let server: BrowserServer;
test.use({ signedIn: false });
test.beforeAll(async () => {
  test.setTimeout(120_000);
  server = await startBrowserServer();
});
test.afterAll(() => server.stop());

const tableOf = (...cells) =>
  `<table><tr>${cells.map((cell) => `<td>${cell}</td>`).join('')}</tr></table>`;

test('an article is written in two languages, previewed, scheduled, and edited while it is live', async ({
  page,
}) => {
  test.setTimeout(120_000);
  const admin = adminApi(server.url);
  const published = async (fields) =>
    (await send(server.url, 'GET', `/api/posts?slug=dates-from-basra&fields=${fields}`)).body.data;
  const group = (name, within = page) => within.getByRole('group', { name, exact: true });
  const choose = async (opener, item) => {
    await opener.click();
    await page.getByRole('menuitem', { name: item, exact: true }).click();
  };
  const create = { width: 200, height: 120, channels: 3, background: 'teal' } as const;
  const image = (await sharp({ create }).png().toBuffer()).toString('base64');

  await page.goto(`${server.url}/admin/templates`);
  await signIn(page);
  await button(page, 'Use the Blog template').click();
  await expect(page.getByRole('row', { name: /six mistakes/ })).toContainText('Changed', {
    timeout: 30_000,
  });
  await expect(page.getByRole('row', { name: /Plum jam/ })).toContainText('Draft');
  await page.getByRole('link', { name: 'Blog settings' }).click();
  await expect(input(page, 'Name (ar)')).toHaveValue('مائدة المطبخ');

  await page.goto(`${server.url}/admin/records/posts/edit`);
  const languages = [
    {
      suffix: '',
      name: 'English',
      title: 'Dates from Basra',
      cells: ['Barhi', 'Soft'],
      words: 'Eat three.',
    },
    {
      suffix: ' (ar)',
      name: 'Arabic',
      title: 'تمور البصرة',
      cells: ['برحي', 'طري'],
      words: 'كل ثلاثًا.',
    },
  ];
  for (const { suffix, title, cells, words } of languages) {
    await input(page, `Title${suffix}`).fill(title);
    const body = input(page, `Body${suffix}`);
    await give(body, 'paste', '', image);
    await expect(body.locator('img[src^="/api/media/"]')).toBeVisible();
    await body.press('Control+End');
    await give(body, 'paste', tableOf(...cells));
    await expect(body.locator('td')).toHaveText(cells);
    await choose(button(group(`Sections${suffix}`), 'Add block'), 'Quote');
    await input(group(`Sections${suffix}`), 'Words').fill(words);
  }
  await expect(page.getByText('Saved', { exact: true })).toBeVisible();
  await expectAccessible(page);

  await page.getByRole('radio', { name: 'Preview' }).check();
  const site = page.frameLocator('iframe');
  for (const { name, title, cells, words } of languages) {
    await site.getByRole('radio', { name }).check();
    await expect(site.getByRole('heading')).toHaveText(title);
    await expect(site.locator('td')).toHaveText(cells);
    await expect(site.locator('blockquote')).toHaveText(words);
    await expect(site.locator('img[src]')).toHaveJSProperty('naturalWidth', 200);
  }

  const schedule = async (time) => {
    await choose(button(page, 'More about publishing'), 'Schedule…');
    await input(page, 'Time').fill(time);
    await button(page, 'Schedule').click();
  };
  await schedule('2099-01-01T09:00');
  await expect(page.getByText(/It will be published on 1 Jan 2099/)).toBeVisible();
  await expect(input(page, 'Title (ar)')).toHaveValue('تمور البصرة');
  expect(await published('title')).toEqual([]);

  // The time is brought forward, and the server's clock publishes it.
  const id = new URL(page.url()).searchParams.get('record');
  await admin.post(`/api/posts/${id}/_publish`, { at: new Date(Date.now() + 1000) });
  const names = 'title,title__ar,sections.words';
  const first = {
    title: 'Dates from Basra',
    title__ar: 'تمور البصرة',
    sections: [{ words: 'Eat three.' }],
  };
  await expect.poll(() => published(names)).toMatchObject([first]);

  await page.reload();
  await input(page, 'Title').fill('Dates from Iraq');
  await input(page, 'Title (ar)').fill('تمور العراق');
  await input(group('Sections'), 'Words').fill('Eat seven.');
  await expect(page.getByText('Saved', { exact: true })).toBeVisible();
  await page.getByRole('radio', { name: 'Preview' }).check();
  await expect(site.getByRole('heading')).toHaveText('Dates from Iraq');
  expect(await published(names)).toMatchObject([first]);

  await button(page, 'Publish').click();
  await expect
    .poll(() => published(names))
    .toMatchObject([
      { title: 'Dates from Iraq', title__ar: 'تمور العراق', sections: [{ words: 'Eat seven.' }] },
    ]);
  await expect(page.getByRole('main').locator('header')).toContainText('Published');
  await expect(input(page, 'Title (ar)')).toHaveValue('تمور العراق');
});

test('a writer drafts in the grid and from a picker, and deletes only what is not live', async ({
  page,
}) => {
  const admin = adminApi(server.url);
  const writer = { email: 'writer@test.example', password: 'a long enough password' };
  await admin.post('/api/_roles', { name: 'writer' });
  await admin.post('/api/users', { ...writer, role: 'writer' });
  const options = { idType: 'integer', drafts: true, access: { read: 'public', draft: 'writer' } };
  await admin.post('/api/_resources', { name: 'topics', ...options, fields: [nameField] });
  const fields = [nameField, relationField('topic_id', 'topics')];
  await admin.post('/api/_resources', { name: 'notes', ...options, fields });
  await admin.post('/api/notes', { name: 'Live' });
  const names = async (path) => (await admin.get(path)).body.data.map(({ name }) => name);

  await page.goto(`${server.url}/admin/records/notes`);
  await signIn(page, writer);
  await (await column(page, 'name')).first().press('N');
  await page.keyboard.type('ewer');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('row', { name: /Newer/ })).toContainText('Changed');

  await button(page, 'New record').click();
  await input(page, 'name').fill('Mine');
  await page.getByRole('combobox', { name: 'topic' }).click();
  await page.keyboard.type('Figs');
  await page.getByRole('button', { name: /Figs/ }).click();
  await expect(input(page.getByRole('dialog').last(), 'name')).toHaveValue('Figs');
  await button(page.getByRole('dialog').last(), 'Save draft').click();
  await expect(page.getByRole('combobox', { name: 'topic' })).toContainText('Figs');
  await button(page, 'Close').click();
  await expect(page.getByRole('row', { name: /Mine/ })).toContainText('Figs');
  expect([await names('/api/notes'), await names('/api/topics')]).toEqual([['Live'], []]);

  await input(page, 'Select all on this page').check();
  await expect(button(page, 'Add to release')).toBeVisible();
  await expect(button(page, 'Delete')).toBeHidden();
  await input(page, 'Select Newer').uncheck();
  await button(page, 'Delete').click();
  await button(page.getByRole('dialog'), 'Delete').click();
  await expect.poll(() => names('/api/notes?_draft=true')).toEqual(['Newer']);
});
