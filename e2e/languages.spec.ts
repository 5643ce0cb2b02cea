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

test.afterAll(() => api.put('/api/_locales?confirm=true', []));

test('languages are set up, and a record is found untranslated and translated', async ({
  page,
  expectRefusals,
}) => {
  const summary = { name: 'summary', type: 'text', localized: true };
  await api.define(
    'guides',
    [{ ...nameField, required: true }, summary],
    [{ name: 'Rivers', summary: 'Wet.' }, { name: 'Hills' }],
  );

  await page.goto('/admin/languages');
  for (const [at, code] of ['en', 'de', 'ar_'].entries()) {
    await button(page, 'Add language').click();
    await input(page.getByRole('group', { name: `Language ${at + 1}` }), 'Code').fill(code);
  }
  expectRefusals(400);
  await button(page, 'Review changes').click();
  const third = page.getByRole('group', { name: 'Language 3' });
  await expect(third.getByRole('alert')).toHaveText(
    'The code must be a language tag such as en, de or pt-BR.',
  );
  await input(third, 'Code').fill('ar');
  await expectAccessible(page);
  await button(page, 'Review changes').click();
  await expect(page.getByText('Add the language de, which falls back to en.')).toBeVisible();
  await button(page, 'Save changes').click();
  await expect(page.getByText('Saved the languages')).toBeVisible();

  await page.goto('/admin/resources/guides');
  await button(page, 'Settings of name').click();
  await input(page, 'Localized').first().check();
  await button(page, 'Review changes').click();
  await expect(page.getByText('Add a column for the de translations of "name".')).toBeVisible();
  await button(page, 'Save changes').click();
  await expect(page).toHaveURL('/admin/records/guides');
  await api.patch('/api/guides/2?_locale=de', { name: 'Hügel' });

  await page.goto('/admin/records/guides');
  await input(page, 'Language').selectOption('de');
  await input(page, 'Untranslated').click();
  await expect(page.getByText('1 record', { exact: true })).toBeVisible();
  const names = await column(page, 'name');
  await expect(names).toHaveText(['Not translated: Rivers']);
  await input(page, 'Untranslated').click();
  await page.getByRole('link', { name: 'Open Hügel' }).focus();
  await page.keyboard.press('ArrowRight');
  await page.keyboard.type('Berge');
  await page.keyboard.press('Enter');
  await expect(names.nth(1)).toHaveText('Berge');

  await page.goto('/admin/records/guides?locale=de&record=1');
  await input(page, 'name (de)').fill('Flüsse');
  await button(page, 'Copy English into summary (de)').click();
  await input(page, 'Second language').selectOption('ar');
  await expect(input(page, 'name (ar)')).toHaveCSS('direction', 'rtl');
  await input(page, 'name (ar)').fill('Nile والأنهار');
  await expectAccessible(page);
  // Someone else saves another language meanwhile.
  await api.patch('/api/guides/1', { name: 'Streams' });
  expectRefusals(412);
  await button(page, 'Save').click();
  await expect(page.getByText('Saved Streams')).toBeVisible();
  expect(await api.get('/api/guides?_locale=all&fields=name,summary')).toEqual([
    {
      name: { en: 'Streams', de: 'Flüsse', ar: 'Nile والأنهار' },
      summary: { en: 'Wet.', de: 'Wet.', ar: null },
    },
    { name: { en: 'Hills', de: 'Berge', ar: null }, summary: { en: null, de: null, ar: null } },
  ]);
});
