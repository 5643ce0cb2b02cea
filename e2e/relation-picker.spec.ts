import {
  api,
  bodySent,
  button,
  column,
  expect,
  expectAccessible,
  nameField,
  relationField,
  test,
} from './support/console';

test.beforeAll(async () => {
  const people = Array.from({ length: 500 }, (_, index) => ({ name: `Person ${index + 101}` }));
  await api.define('people', [nameField], [...people, { name: 'Zoë Quill' }]);
  const labels = ['red', 'green', 'blue'].map((name) => ({ name, code: name[0] }));
  const code = { name: 'code', type: 'string', unique: true };
  await api.define('labels', [{ name: 'name', type: 'string' }, code], labels);
  await api.define('essays', [
    nameField,
    relationField('author_id', 'people'),
    relationField('label_ids', 'labels', 'many-to-many'),
    relationField('colour', 'labels', 'many-to-one', { field: 'code' }),
  ]);
});

test('one record is found by paging or by a search on the server', async ({ page }) => {
  const { id } = await api.post('/api/essays', { name: 'On pickers', author_id: 1 });
  await page.goto(`/admin/records/essays?record=${id}`);
  const author = page.getByRole('combobox', { name: 'author' });
  await expect(author).toHaveText('Person 101');
  const related = page.getByRole('link', { name: 'Show the related record' });
  await expect(related).toHaveAttribute('href', '/admin/records/people?record=1');
  await author.click();
  const options = page.getByRole('listbox').getByRole('option');
  await expect(page.getByText('30 of 501')).toBeVisible();
  await expectAccessible(page);
  await options.last().scrollIntoViewIfNeeded();
  await expect(options.nth(59)).toHaveText('Person 160 #60');

  await page.keyboard.type('zoe');
  await expect(options).toHaveText(['Zoë Quill #501']);
  await page.keyboard.press('Enter');
  await expect(author).toHaveText('Zoë Quill');
  await expect(author).toBeFocused();
  expect(await bodySent(page, 'PATCH', () => button(page, 'Save').click())).toEqual({
    author_id: 501,
  });

  await page.goto('/admin/records/people?record=501');
  await page.getByRole('link', { name: 'essays through author 1' }).click();
  await expect(await column(page, 'author')).toHaveText(['Zoë Quill']);
  await page.getByRole('link', { name: 'Open On pickers' }).click();
  await button(page, 'Clear author').click();
  expect(await bodySent(page, 'PATCH', () => button(page, 'Save').click())).toEqual({
    author_id: null,
  });
});

test('many records are picked, reordered and removed', async ({ page }) => {
  const { id } = await api.post('/api/essays', { name: 'On order' });
  await page.goto(`/admin/records/essays?search=order&record=${id}`);
  await button(page, 'Choose records').click();
  for (const name of ['red', 'green', 'blue']) await page.getByRole('option', { name }).click();
  await page.keyboard.press('Escape');
  await button(page, 'Move blue up').click();
  await expect(button(page, 'Move blue up')).toBeFocused();
  await page.keyboard.press('Enter');
  const handle = (name: string) => page.getByRole('button', { name: `Reorder ${name}` });
  await handle('green').dragTo(handle('red'));
  const chosen = page.getByRole('group', { name: 'label' }).getByRole('listitem');
  await expect(chosen).toHaveText(['blue', 'green', 'red']);
  await button(page, 'Remove red').click();
  await expectAccessible(page);

  await page.getByRole('combobox', { name: 'colour' }).click();
  await page.keyboard.type('REE');
  // Pressed before the search has answered, while the list still starts with another record.
  await page.keyboard.press('Enter');
  await expect(page.getByRole('combobox', { name: 'colour' })).toHaveText('green');
  await button(page, 'Save').click();
  await expect((await column(page, 'labels')).locator('span > span')).toHaveText(['blue', 'green']);
  await expect(await column(page, 'colour')).toHaveText(['green']);
  expect(await api.get(`/api/essays/${id}`)).toMatchObject({ label_ids: [3, 2], colour: 'g' });
});

test('a long list of links loses none when one is removed', async ({ page }) => {
  const ids = Array.from({ length: 300 }, (_, index) => index + 1);
  const members = relationField('members', 'people', 'many-to-many');
  await api.define('clubs', [members], [{ members: ids }]);
  await page.goto('/admin/records/clubs?record=1');
  await button(page, 'Show more of the 300').click();
  await button(page, 'Remove Person 200').click();
  await button(page, 'Save').click();
  await expect(page.getByText('Saved #1')).toBeVisible();
  expect((await api.get('/api/clubs/1')).members).toEqual(ids.filter((id) => id !== 100));
});

test('a target is created in place, and the form under it is not saved by that', async ({
  page,
}) => {
  await page.goto('/admin/records/essays?new=1');
  await page.getByRole('textbox', { name: 'name' }).fill('On making');
  await page.getByRole('combobox', { name: 'author' }).click();
  await page.keyboard.type('Ida New');
  await button(page, 'Create “Ida New”').click();
  await expect(page.locator('input:focus')).toHaveValue('Ida New');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('combobox', { name: 'author' })).toHaveText('Ida New');
  expect(await api.get('/api/essays?name=On making')).toEqual([]);

  await button(page, 'Create').click();
  await expect(page.getByText('Created On making')).toBeVisible();
  await page.goto('/admin/records/people?record=502');
  await page.getByRole('link', { name: 'On making' }).click();
  await expect(page.getByRole('heading', { name: 'On making' })).toBeVisible();
});
