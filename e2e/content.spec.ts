import {
  api,
  bodySent,
  button,
  column,
  expect,
  expectAccessible,
  input,
  nameField,
  test,
} from './support/console';

const typed = (name: string, contentType: string, type = 'string') => ({ name, type, contentType });

test.beforeAll(() =>
  api.define('leaflets', [
    nameField,
    typed('body', 'richtext', 'text'),
    typed('notes', 'markdown', 'text'),
    typed('script', 'code', 'text'),
    typed('tint', 'color'),
    typed('site', 'url'),
    typed('contact', 'email'),
    typed('cover', 'image'),
  ]),
);

test('each content type has its editor', async ({ page }) => {
  const { id } = await api.post('/api/leaflets', { name: 'All', script: 'a\r\nb' });
  await page.goto(`/admin/records/leaflets?record=${id}`);
  await input(page, 'body').pressSequentially('Plain ');
  await button(page, 'Bold').first().click();
  await page.keyboard.type('bold');
  await input(page, 'notes').fill('## Title\n\n<b>text</b> [link](javascript:alert(1))');
  await button(page, 'Preview').click();
  const preview = page.getByRole('region', { name: 'Preview of notes' });
  await expect(preview.getByRole('heading')).toHaveText('Title');
  await expect(preview.locator('p')).toHaveText('<b>text</b> link');
  await expect(preview.locator('[href]')).toHaveCount(0);
  await input(page, 'script').press('Control+End');
  await page.keyboard.type('c');
  await input(page, 'Pick tint').fill('#336699');
  await input(page, 'site').fill('https://example.com/a');
  await expect(input(page, 'Open site in a new tab')).toHaveAttribute(
    'href',
    'https://example.com/a',
  );
  await input(page, 'contact').fill('ann@example.com');
  await expect(input(page, 'Write to ann@example.com')).toHaveAttribute(
    'href',
    'mailto:ann@example.com',
  );
  await input(page, 'cover').fill('/icon.svg');
  await expect(page.getByRole('img', { name: 'Preview of cover' })).toBeVisible();
  await expectAccessible(page);

  await input(page, 'body').press('Control+Enter');
  await expect(await column(page, 'body')).toHaveText(['Plain bold']);
  expect(await api.get(`/api/leaflets/${id}`)).toMatchObject({
    body: '<p>Plain <strong>bold</strong></p>',
    script: 'a\r\nbc',
    tint: '#336699',
    cover: '/icon.svg',
  });
});

test('HTML that is not edited is saved as it was', async ({ page }) => {
  const body = '<H2>Head</H2>\n<ul><li><b>one</b></ul>';
  const { id } = await api.post('/api/leaflets', { name: 'Loose', body });
  await page.goto(`/admin/records/leaflets?record=${id}`);
  await input(page, 'body').getByText('one').click();
  await page.keyboard.type('x');
  await page.keyboard.press('Control+z');
  await input(page, 'name').fill('Kept');
  expect(await bodySent(page, 'PATCH', () => button(page, 'Save').click())).toEqual({
    name: 'Kept',
  });
});

test.describe('without the content security policy', () => {
  // The policy would hide a handler that reached the page. And newer Chromiums report each handler
  // that they parse as blocked, even in a detached document, where none can run.
  test.use({ bypassCSP: true });

  test('stored HTML is never run, and what the editor would drop is named', async ({ page }) => {
    const run = 'window.ran=true';
    const body = `<p onclick='${run}'>Hi</p><img src="/icon.svg" onload='${run}'><script>${run}</script>`;
    const { id } = await api.post('/api/leaflets', { name: 'Scripted', body });
    await page.goto(`/admin/records/leaflets?record=${id}`);
    await expect(input(page, 'body')).toHaveText(body);
    await expect(
      page.getByText('An edit in Visual would drop onclick, onload and <script>.'),
    ).toBeVisible();
    await button(page, 'Visual').click();
    await input(page, 'body').getByText('Hi').click();
    await expect(page.locator('[onclick], [onload], main script, form script')).toHaveCount(0);
    await expect(input(page, 'body').locator('img[src]')).toHaveJSProperty('complete', true);
    expect(await page.evaluate('window.ran')).toBeUndefined();
    await button(page, 'Save').click();
    await expect(page.getByRole('dialog')).toBeHidden();
    expect((await api.get(`/api/leaflets/${id}`)).body).toBe(body);
  });
});
