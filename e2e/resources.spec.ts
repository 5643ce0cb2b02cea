import type { Locator, Page } from '@playwright/test';
import {
  api,
  button,
  column,
  expect,
  expectAccessible,
  input,
  openRowWith,
  test,
} from './support/console';

async function addField(page: Page, type: string, name: string): Promise<Locator> {
  await button(page, 'Add field').click();
  await page
    .getByRole('menuitem')
    .filter({ has: page.getByText(type, { exact: true }) })
    .click();
  const card = page.getByRole('group', { name: /^Field \d+$/ }).last();
  await expect(input(card, 'Field name')).toBeFocused();
  await page.keyboard.type(name);
  return card;
}

async function addRule(card: Locator, rule: string, value?: string): Promise<void> {
  await button(card, 'Add rule').click();
  await input(card, 'Rule').last().selectOption({ label: rule });
  if (value !== undefined)
    await card
      .getByLabel(/^(Value|Pattern)$/)
      .last()
      .fill(value);
}

test('a resource is defined in a form, and a record of it created and edited', async ({ page }) => {
  await page.goto('/admin/new-resource');
  await input(page, 'Name').fill('articles');
  const title = await addField(page, 'String', 'heading');
  await input(title, 'Required').check();
  await addRule(title, 'Minimum length', '5');
  await addRule(title, 'Matches a regex', '^[A-Z]');

  const slug = await addField(page, 'String', 'slug');
  await input(slug, 'Unique').check();
  await input(slug, 'Generate from another field').check();
  await input(title.page().getByRole('group', { name: 'Field 1' }), 'Field name').fill('title');

  const status = await addField(page, 'Enum', 'status');
  await input(status, 'Values').pressSequentially('draft\npublished\n');
  await input(status, 'Default').selectOption('draft');
  await addRule(await addField(page, 'Decimal', 'fee'), 'Maximum', '12345678901234567890.5');
  await input(await addField(page, 'Array', 'keywords'), 'Most items').fill('3');
  const parent = await addField(page, 'Relation', 'parent_id');
  await input(parent, 'Related resource').selectOption({ label: 'This resource' });
  await input(parent, 'When that record is deleted').selectOption('cascade');

  await button(page, 'Add index').click();
  await input(page, 'Add a field to the index').selectOption({ label: 'status' });
  await input(page, 'Add a field to the index').selectOption({ label: 'created_at' });
  await input(page, 'Read').selectOption('public');
  await expectAccessible(page);
  await button(page, 'Create resource').click();
  await expect(page).toHaveURL('/admin/records/articles');

  const { fields, indexes, access } = await api.get('/api/_resources/articles');
  const text = { type: 'string', sortable: true, searchable: true };
  expect(fields.map(({ uid, ...field }: { uid: string }) => field)).toEqual([
    {
      name: 'title',
      ...text,
      required: true,
      validations: [
        { rule: 'minLength', value: 5 },
        { rule: 'regex', pattern: '^[A-Z]' },
      ],
    },
    {
      name: 'slug',
      ...text,
      unique: true,
      generatedFrom: { sourceField: 'title', transform: 'slug', when: 'create' },
    },
    {
      name: 'status',
      type: 'enum',
      enumValues: ['draft', 'published'],
      defaultValue: 'draft',
      sortable: true,
    },
    {
      name: 'fee',
      type: 'decimal',
      sortable: true,
      validations: [{ rule: 'maxValue', value: '12345678901234567890.5' }],
    },
    { name: 'keywords', type: 'array', items: { type: 'string' }, maxItems: 3 },
    {
      name: 'parent_id',
      type: 'relation',
      relations: { resource: 'articles', type: 'many-to-one', field: 'id', onDelete: 'cascade' },
    },
  ]);
  expect(indexes).toEqual([{ fields: ['status', 'created_at'] }]);
  expect(access).toEqual({ read: 'public' });

  await button(page, 'New record').click();
  await input(page, 'title').fill('Hi');
  await button(page, 'Create').click();
  await expect(page.getByText('title must have at least 5 characters.')).toBeVisible();
  await input(page, 'title').fill('Hello there');
  await button(page, 'Create').click();
  await openRowWith(page.getByRole('cell', { name: 'hello-there' }));
  await input(page, 'status').selectOption('published');
  await button(page, 'Save').click();
  await expect(await column(page, 'status')).toHaveText(['published']);
  expect(await api.get('/api/articles?fields=slug,status')).toEqual([
    { slug: 'hello-there', status: 'published' },
  ]);
});

test("a definition's problems stand beside their inputs, and the draft is kept", async ({
  page,
}) => {
  await page.goto('/admin/new-resource');
  await input(page, 'Name').fill('Users');
  await addField(page, 'Enum', 'mood');
  await addRule(await addField(page, 'String', 'mood'), 'Matches a regex', '(?=a)');
  await button(page, 'Create resource').click();
  await expect(input(page, 'Name')).toBeFocused();
  await expect(input(page, 'Name')).toHaveAccessibleDescription(/already exists/);

  await input(page, 'Name').fill('moods');
  await button(page, 'Create resource').click();
  await expect(input(page, 'Values')).toHaveAccessibleDescription(/^Add at least one value\./);
  await expect(input(page, 'Field name').last()).toHaveAccessibleDescription(/an earlier field/);
  await expect(page.getByRole('group', { name: 'Rule 1' })).toContainText('no lookaround');
  await expectAccessible(page);
  expect(await api.status('/api/_resources/moods')).toBe(404);

  await page.getByRole('link', { name: 'Home' }).click();
  await page.getByRole('main').getByRole('link', { name: 'New resource' }).click();
  await expect(input(page, 'Name')).toHaveValue('moods');
  await expect(input(page, 'Field name')).toHaveCount(2);
});
