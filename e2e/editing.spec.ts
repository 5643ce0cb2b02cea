import { createServer } from 'node:http';
import { api, button, expect, expectAccessible, input, signIn, test } from './support/console';

const choose = async (page, item) => {
  await button(page, 'More about publishing').click();
  await page.getByRole('menuitem', { name: item, exact: true }).click();
};

test('a form is laid out in the builder, and keeps what was typed', async ({ page, context }) => {
  await api.define('happenings', [
    { name: 'title', type: 'string' },
    { name: 'kind', type: 'enum', enumValues: ['talk', 'party'] },
    { name: 'seats', type: 'number', required: true },
    { name: 'notes', type: 'text' },
    { name: 'place', type: 'string', required: true },
  ]);
  await page.goto('/admin/resources/happenings');
  const group = (name) => page.getByRole('group', { name, exact: true });
  for (const [position, [tab, field]] of [
    ['Main', 'title'],
    ['Small print', 'seats'],
  ].entries()) {
    await button(page, 'Add section').click();
    await input(group(`Section ${position + 1}`), 'Tab').fill(tab);
    await input(group(`Section ${position + 1}`), 'Start a row with').selectOption({
      label: field,
    });
  }
  await input(group('Section 1'), 'Put a field beside').selectOption({ label: 'kind' });
  await button(page, 'Show a field only when…').click();
  await input(page, 'Field that decides').selectOption({ label: 'kind' });
  await input(group('Condition 1'), 'party').check();
  await button(page, 'Review changes').click();
  await button(page, 'Save changes').click();
  await expect(page.getByRole('dialog')).toBeHidden();
  expect((await api.get('/api/_resources/happenings')).layout).toEqual({
    sections: [
      { tab: 'Main', rows: [['title', 'kind']] },
      { tab: 'Small print', rows: [['seats']] },
    ],
    conditions: [{ field: 'place', when: 'kind', operator: 'in', values: ['party'] }],
  });

  const closed = await context.newPage();
  await closed.goto('/admin/records/happenings?new=1');
  await input(closed, 'title').fill('مرحبا بالعالم!');
  await closed.close();
  await page.goto('/admin/records/happenings?new=1');
  await page.getByRole('link', { name: 'Open as a page' }).click();
  await expect(page).toHaveURL('/admin/records/happenings/edit');
  await expect(input(page, 'title')).toHaveValue('مرحبا بالعالم!');
  await expect(input(page, 'title')).toHaveCSS('direction', 'rtl');
  await expect(input(page, 'notes')).toBeVisible();
  await expect(input(page, 'place')).toBeHidden();

  // Both errors are out of sight: one on a closed tab, and one in a field that a condition hides.
  await page.keyboard.press('Control+s');
  await expect(input(page, 'seats')).toBeFocused();
  await expect(page.getByRole('tab', { name: 'Small print has errors' })).toBeVisible();
  await expectAccessible(page);
  await page.keyboard.type('12');
  await input(page, 'place').fill('Hall');
  await input(page, 'notes').fill('First');
  await page.keyboard.press('Control+s');
  await expect(page).toHaveURL('/admin/records/happenings/edit?record=1');
  await expect(input(page, 'notes')).toBeFocused();
  await expect(input(page, 'place')).toBeHidden();
  expect(await api.get('/api/happenings/1')).toMatchObject({ seats: 12, place: 'Hall' });

  await page.evaluate(() => {
    for (let size = 2 ** 22, n = 0; size >= 1; n++) {
      try {
        localStorage.setItem(`filler ${n}`, 'x'.repeat(size));
      } catch {
        size /= 2;
      }
    }
  });
  await page.keyboard.type(' and second');
  await expect(page.getByText('This browser has no room')).toBeVisible();
  const warned = page
    .waitForEvent('dialog')
    .then((dialog) => dialog.accept().then(() => dialog.type()));
  await page.reload();
  expect(await warned).toBe('beforeunload');
  await expect(input(page, 'notes')).toHaveValue('First and second');
});

test('an article is drafted, previewed, published, changed and released', async ({
  page,
  baseURL,
  expectRefusals,
}) => {
  expectRefusals(400);
  const site = createServer(async (request, response) => {
    const token = new URL(request.url, baseURL).searchParams.get('token');
    const { body } = await api.getAs(token, '/api/stories/1?_draft=true');
    response.setHeader('content-type', 'text/html');
    response.end(`<html lang="en"><title>Site</title><main><h1>${body.data?.title}</h1></main>`);
  }).unref();
  await new Promise((resolve) => site.listen(0, '127.0.0.1', resolve));
  const fields = [
    { name: 'title', type: 'string', required: true },
    {
      name: 'slug',
      type: 'string',
      generatedFrom: { sourceField: 'title', transform: 'slug', when: 'create' },
    },
    { name: 'body', type: 'text', required: true },
  ];
  await api.post('/api/_roles', { name: 'storyteller' });
  await api.define('stories', fields, [], {
    drafts: true,
    previewUrl: `http://127.0.0.1:${site.address().port}/{slug}`,
    access: { read: 'public', draft: 'storyteller' },
  });
  const live = async () => (await api.get('/api/stories')).map(({ title }) => title);
  const header = page.getByRole('main').locator('header');

  await page.goto('/admin/records/stories/edit');
  await input(page, 'title').fill('Spring');
  await input(page, 'body').focus();
  await expect(page).toHaveURL(/record=1/);
  await expect(input(page, 'body')).toBeFocused();
  await button(page, 'Publish').click();
  await expect(input(page, 'body')).toHaveAccessibleDescription(/required/);
  expect(await live()).toEqual([]);
  await input(page, 'body').fill('It is warm.');
  await button(page, 'Publish').click();
  await expect(header).toContainText('Published');

  await page.getByRole('radio', { name: 'Preview' }).check();
  await input(page, 'title').fill('Early spring');
  await page.keyboard.press('Control+s');
  await expect(page.frameLocator('iframe').getByRole('heading')).toHaveText('Early spring');
  expect(await live()).toEqual(['Spring']);

  await api.patch('/api/stories/1', { title: 'Late spring' });
  await page.reload();
  await button(page, 'Resolve').click();
  await expect(page.getByRole('insertion')).toHaveText([/Late/, /Early/]);
  await expectAccessible(page);
  await button(page, 'Keep draft title').click();
  await expect(button(page, 'Resolve')).toBeHidden();
  await choose(page, 'Schedule…');
  await input(page, 'Time').fill('2099-01-01T09:00');
  await button(page, 'Schedule').click();
  await expect(page.getByText(/It will be published on 1 Jan 2099/)).toBeVisible();
  await button(page, 'Unschedule').click();
  await expect(button(page, 'Unschedule')).toBeHidden();
  await input(page, 'body').fill('Unsaved words');

  // A writer comes to the same browser, after the admin's session has ended.
  const admins = await page.context().cookies();
  const writer = { email: 'storyteller@test.example', password: 'a long enough password' };
  await page.goto('about:blank');
  await page.context().clearCookies();
  await api.post('/api/users', { ...writer, role: 'storyteller' });
  await page.goto('/admin/records/stories?record=1');
  await signIn(page, writer);
  await expect(input(page, 'body')).toHaveValue('It is warm.');
  await expect(button(page, 'Publish')).toBeHidden();
  await button(page, 'Close').click();
  await button(page, 'New record').click();
  await input(page, 'title').fill('Summer');
  await input(page, 'body').fill('It is hot.');
  await button(page, 'Close').click();
  await expect(page.getByRole('row', { name: /Summer/ })).toContainText('Draft');
  await input(page, 'Select all on this page').check();
  await button(page, 'Add to release').click();
  await input(page, 'Name').fill('Seasons');
  await button(page, 'Add').click();
  await input(page, 'Status').selectOption('changed');
  await expect(page.locator('tbody tr')).toHaveText([/Changed.*Early spring/]);

  await page.goto('about:blank');
  await page.context().addCookies(admins);
  await page.goto('/admin/releases');
  await expect(page.getByRole('link', { name: 'Summer' })).toBeVisible();
  await expectAccessible(page);
  await button(page, 'Publish now').click();
  await button(page, 'Publish').click();
  await expect.poll(live).toEqual(['Early spring', 'Summer']);

  await page.goto('/admin/records/stories?record=2');
  await input(page, 'title').fill('Winter');
  await page.keyboard.press('Control+s');
  await expect(page.getByRole('radio', { name: 'Changes' })).toBeVisible();
  await choose(page, 'Discard draft…');
  await button(page, 'Discard').click();
  await expect(input(page, 'title')).toHaveValue('Summer');
  await choose(page, 'Unpublish…');
  await button(page, 'Unpublish').click();
  await expect.poll(live).toEqual(['Early spring']);
  await button(page, 'Close').click();
  await input(page, 'Select Summer').check();
  await button(page, 'Publish').click();
  await button(page.getByRole('dialog'), 'Publish').click();
  await expect.poll(live).toEqual(['Early spring', 'Summer']);
  site.close();
});
