import {
  api,
  bodySent,
  button,
  column,
  expect,
  expectAccessible,
  input,
  nameField,
  relationField,
  openRowWith,
  test,
} from './support/console';

test.describe('in Los Angeles', () => {
  test.use({ timezoneId: 'America/Los_Angeles' });

  test.beforeAll(() =>
    api.define('samples', [
      { ...nameField, required: true },
      { name: 'slug', type: 'string', generatedFrom: { sourceField: 'name', transform: 'slug' } },
      { name: 'body', type: 'text' },
      { name: 'count', type: 'number' },
      { name: 'price', type: 'decimal' },
      { name: 'active', type: 'boolean' },
      { name: 'day', type: 'date' },
      { name: 'moment', type: 'datetime' },
      { name: 'stamp', type: 'timestamp' },
      { name: 'token', type: 'uuid' },
      { name: 'state', type: 'enum', enumValues: ['new', 'done'], defaultValue: 'new' },
      { name: 'extra', type: 'json' },
      { name: 'sizes', type: 'array', items: { type: 'number' } },
    ]),
  );

  test('every type is entered, stored and shown exactly', async ({ page }) => {
    const token = '0b6f6a52-8f0c-4c58-9d55-3f4f1f6d2a10';
    await page.goto('/admin/records/samples');
    await button(page, 'Add the first record').click();
    await expect(input(page, 'name')).toBeFocused();
    await page.keyboard.type('Café Pläne');
    await expect(input(page, 'slug')).toHaveValue('cafe-plane');
    await input(page, 'body').fill('<img src=x onerror=alert(1)>\nsecond line');
    await input(page, 'count').fill('9007199254740991');
    await input(page, 'price').fill('123456789123456.12345');
    await page.getByRole('radio', { name: 'Yes' }).check();
    await input(page, 'day').fill('2026-03-01');
    await input(page, 'moment').fill('2026-07-16T15:37');
    await input(page, 'stamp').fill('1784241420');
    await input(page, 'token').fill(token);
    await input(page, 'state').selectOption('done');
    await input(page, 'extra').fill('{"a": [1, null]}');
    for (const size of ['2.5', '7']) {
      await button(page, 'Add item').click();
      await expect(page.locator(':focus')).toHaveAccessibleName(/^sizes item/);
      await page.keyboard.type(size);
    }
    await button(page, 'Move sizes item 2 up').click();
    await expectAccessible(page);
    await page.keyboard.press('Control+Enter');

    await expect(await column(page, 'price')).toHaveText(['123456789123456.12345']);
    await expect(await column(page, 'count')).toHaveText(['9007199254740991']);
    await expect(await column(page, 'day')).toHaveText(['1 Mar 2026']);
    await expect(await column(page, 'moment')).toHaveText(['16 Jul 2026, 15:37']);
    await expect(await column(page, 'stamp')).toHaveText(['16 Jul 2026, 15:37']);
    await expect(await column(page, 'body')).toHaveText([
      '<img src=x onerror=alert(1)> second line',
    ]);
    await expectAccessible(page);
    expect(await api.get('/api/samples/1')).toMatchObject({
      name: 'Café Pläne',
      slug: 'cafe-plane',
      body: '<img src=x onerror=alert(1)>\nsecond line',
      count: 9007199254740991,
      price: '123456789123456.12345',
      active: true,
      day: '2026-03-01',
      moment: '2026-07-16T22:37:00.000Z',
      stamp: 1784241420,
      token,
      state: 'done',
      extra: { a: [1, null] },
      sizes: [7, 2.5],
    });
  });

  test('a save sends only the field that changed', async ({ page }) => {
    const stored = { body: 'a\r\nb', day: '2026-03-01', moment: '2026-11-01T09:30:00.123Z' };
    const { id } = await api.post('/api/samples', { name: 'Old', price: '1.50', ...stored });
    await page.goto(`/admin/records/samples?record=${id}`);
    await input(page, 'price').fill('2');
    await input(page, 'price').fill('1.50');
    await input(page, 'moment').press('Tab');
    await input(page, 'name').fill('New');
    expect(await bodySent(page, 'PATCH', () => button(page, 'Save').click())).toEqual({
      name: 'New',
    });
    expect(await api.get(`/api/samples/${id}`)).toMatchObject({ slug: 'new', ...stored });
  });

  test('a half-erased date is not taken for no date', async ({ page }) => {
    const { id } = await api.post('/api/samples', { name: 'Dated', day: '2026-03-03' });
    await page.goto(`/admin/records/samples?record=${id}`);
    await input(page, 'day').press('Backspace');
    await page.keyboard.press('Control+Enter');
    await expect(page.getByText('day must be a complete date.')).toBeVisible();
    await page.keyboard.type('04');
    const { day } = await bodySent(page, 'PATCH', () => button(page, 'Save').click());
    // The browser's language decides whether the day or the month comes first.
    expect(['2026-04-03', '2026-03-04']).toContain(day);
  });

  test('what cannot be stored is refused beside its field', async ({ page }) => {
    await page.goto('/admin/records/samples?new=1');
    await input(page, 'count').fill('9007199254740993');
    await input(page, 'day').pressSequentially('03');
    await input(page, 'moment').fill('2026-03-08T02:30');
    await input(page, 'extra').fill('{"a":');
    await button(page, 'Create').click();
    await expect(input(page, 'name')).toBeFocused();
    await expect(page.getByRole('dialog').getByRole('alert')).toHaveText([
      'name is required.',
      /^count has more digits than a number holds/,
      'day must be a complete date.',
      'moment must be a time that exists in America/Los_Angeles.',
      /^extra is not valid JSON/,
    ]);
    await expectAccessible(page);
  });
});

test('typed text outlives a failed save, a stray click and a reload', async ({
  page,
  expectRefusals,
}) => {
  expectRefusals(400, 'ERR_FAILED');
  await api.define('handles', [{ ...nameField, unique: true }], [{ name: 'ann' }, { name: 'bo' }]);
  await page.goto('/admin/records/handles');
  await openRowWith(page.getByRole('cell', { name: 'bo', exact: true }));
  await expect(page).toHaveURL('/admin/records/handles?record=2');
  await input(page, 'name').fill('ann');
  await button(page, 'Save').click();
  await expect(input(page, 'name')).toHaveAccessibleDescription(
    'Another record of handles has the same name.',
  );

  await input(page, 'name').fill('cy');
  await page.route('**/api/handles/2', (route) => route.abort(), { times: 1 });
  await button(page, 'Save').click();
  await expect(page.getByText('The server could not be reached.')).toBeVisible();

  await page.mouse.click(100, 400);
  await button(page, 'Keep editing').click();
  await page.reload();
  await expect(page.getByText('Your unsaved changes were restored.')).toBeVisible();
  await expect(input(page, 'name')).toHaveValue('cy');
  await button(page, 'Save').click();
  await expect(await column(page, 'name')).toHaveText(['ann', 'cy']);
  await page.getByRole('link', { name: 'Open cy' }).click();
  await expect(input(page, 'name')).toHaveValue('cy');
  await expect(page.getByText('Your unsaved changes were restored.')).toBeHidden();
});

test('a conflicting save overwrites nothing, and offers both versions', async ({
  page,
  expectRefusals,
}) => {
  expectRefusals(412);
  const fields = ['name', 'place', 'host'].map((name) => ({ name, type: 'string' }));
  await api.define('meetings', fields, [{ name: 'Plan', place: 'Hall', host: 'Ann' }]);
  await page.goto('/admin/records/meetings?record=1');
  await input(page, 'name').fill('My plan');
  await input(page, 'place').fill('My room');
  const theirs = { name: 'Their plan', place: 'Their room', host: 'Bo' };
  await api.patch('/api/meetings/1', theirs);

  await button(page, 'Save').click();
  await expect(page.getByText('They changed name, place and host.')).toBeVisible();
  await expect(page.getByRole('dialog').getByText('Their room')).toBeVisible();
  await expect(input(page, 'host')).toHaveValue('Bo');
  expect(await api.get('/api/meetings/1')).toMatchObject(theirs);
  await expectAccessible(page);

  await button(page, 'Use theirs for place').click();
  await button(page, 'Save').click();
  await expect(page.getByText('Saved My plan')).toBeVisible();
  expect(await api.get('/api/meetings/1')).toMatchObject({ ...theirs, name: 'My plan' });
});

test('records are deleted one or several at a time, unless in use', async ({
  page,
  expectRefusals,
}) => {
  expectRefusals(409, 404);
  await api.define(
    'shelves',
    [nameField],
    ['A', 'B', 'C', 'D'].map((name) => ({ name })),
  );
  const shelf = relationField('shelf_id', 'shelves', 'many-to-one', { onDelete: 'restrict' });
  await api.define('boxes', [shelf], [{ shelf_id: 1 }]);
  await page.goto('/admin/records/shelves?record=2');
  await button(page, 'Delete').click();
  await expect(await column(page, 'name')).toHaveText(['A', 'C', 'D']);

  await page.getByLabel('Select all on this page').check();
  await button(page, 'Delete').click();
  await expect(page.getByRole('dialog').getByRole('alert')).toContainText('boxes');
  await expectAccessible(page);
  await button(page, 'Close').click();
  await input(page, 'Select A').uncheck();
  await button(page, 'Delete').click();
  await expect(await column(page, 'name')).toHaveText(['A']);

  await page.goto('/admin/records/shelves?record=2');
  await expect(page.getByText('There is no such record')).toBeVisible();
});

test('awkward names of resources, fields and ids all work', async ({ page }) => {
  const names = ['constructor', 'length', 'where', 'page', 'sort', 'toString'];
  const fields = names.map((name) => ({ name, type: 'string', sortable: true }));
  const resources = ['new', 'import', 'select', 'constructor'];
  for (const resource of resources) {
    await api.define(resource, fields, [{ length: `in ${resource}` }], { idType: 'string' });
  }
  await page.goto('/admin');
  for (const resource of resources) {
    await page.getByRole('navigation').getByRole('link', { name: resource, exact: true }).click();
    await expect(await column(page, 'length')).toHaveText([`in ${resource}`]);
  }

  const panel = page.getByRole('dialog');
  await button(page, 'New record').click();
  await input(panel, 'id').fill('a/b?c#d %20é');
  for (const label of [...names.slice(1, -1), 'To string'])
    await input(panel, label).fill(`my ${label}`);
  await button(page, 'Create').click();
  await openRowWith(page.getByRole('cell', { name: 'my where' }));
  await input(panel, 'constructor').fill('built');
  await button(page, 'Save').click();

  await button(page, 'page').click();
  await button(page, 'Filter').click();
  await input(page, 'Value').fill('uil');
  await button(page, 'Apply').click();
  await page.reload();
  await expect(await column(page, 'constructor')).toHaveText(['built']);
  await expect(await column(page, 'length')).toHaveText(['my length']);
});
