import { chromium, expect as untimed, type Page } from '@playwright/test';
import type pg from 'pg';
import { findChromium } from '../e2e/support/chromium';
import { type Client, clientOf, send, type Send, signIn, testAdmin } from '../test/support/http';
import { walkGroups } from './console-groups';
import { dealsTable, walkViews } from './console-views';
import { databaseIn, runBenchmark } from './harness';
import { startSnapline } from './servers';

const timeout = 120_000;
const expect = untimed.configure({ timeout });
const wideFields = Array.from({ length: 100 }, (_, index) => `f${index}`);

const author = { resource: 'people', type: 'many-to-one' };
const tables = [
  {
    name: 'people',
    fields: [{ name: 'name', type: 'string', sortable: true, searchable: true }],
    rows: `(id, name) select n, 'Person ' || n from generate_series(1, 100000) n`,
  },
  {
    name: 'notes',
    fields: [
      { name: 'title', type: 'string', searchable: true },
      { name: 'score', type: 'number', sortable: true },
      { name: 'author_id', type: 'relation', relations: author },
    ],
    rows: `(id, title, score, author_id)
      select n, 'Note ' || n, 1000000 - n, n % 100000 + 1 from generate_series(1, 1000000) n`,
  },
  {
    name: 'sheets',
    fields: wideFields.map((name) => ({ name, type: 'string' })),
    rows: `(id, ${wideFields.join(', ')})
      select n, ${wideFields.map((name) => `'${name} of ' || n`).join(', ')}
      from generate_series(1, 1000) n`,
  },
  dealsTable(1_000_000),
];

/** Rows go in by SQL, and the indexes come after them, which is much the quickest way. */
async function fill(api: Client, database: pg.Client): Promise<void> {
  for (const { name, fields, rows } of tables) {
    console.error(`Storing ${name}...`);
    const plain = fields.map((field) => ({ ...field, sortable: false, searchable: false }));
    const made = await api.post('/api/_resources', { name, idType: 'integer', fields: plain });
    expect(made.status, made.text).toBe(201);
    await database.query(`insert into ${name} ${rows}`);
    const { data } = made.body;
    const indexed = fields.map((field, at) => ({ ...field, uid: data.fields[at].uid }));
    const changed = await api.put(`/api/_resources/${name}`, { ...data, fields: indexed });
    expect(changed.status, changed.text).toBe(200);
    await database.query(`vacuum analyze ${name}`);
  }
}

async function time(step: string, act: () => Promise<unknown>, shows: () => Promise<unknown>) {
  const start = performance.now();
  await act();
  await shows();
  console.log(`| ${step} | ${Math.round(performance.now() - start)} |`);
}

async function walk(page: Page): Promise<void> {
  const click = (name: string) => () => page.getByLabel(name, { exact: true }).click();
  const text = (selector: string, words: string) => () =>
    page.locator(selector).getByText(words, { exact: true }).first().waitFor();
  const cell = (words: string) => text('tbody', words);
  const open = (name: string) => () => page.locator('aside').getByText(name).click();

  console.log('| Step | ms |\n| --- | ---: |');
  await time('Open 1,000,000 records', open('notes'), cell('Note 1'));
  await text('footer', '1,000,000 records')();
  await time('Next page', click('Next page'), cell('Note 51'));
  await time('Last page', click('Last page'), cell('Note 1000000'));
  await time('The page before it', click('Previous page'), cell('Note 999950'));
  const sort = () => page.locator('thead').getByText('score').click();
  await time('Sort', sort, cell('Note 1000000'));
  const search = () => page.getByLabel('Search records').fill('654321');
  await time('Search', search, cell('Note 654321'));

  const picker = page.getByRole('combobox', { name: 'author' });
  await time('Open a record', click('Open Note 654321'), () => picker.waitFor());
  const option = (words: string) => text('[role=listbox]', words);
  await time('Open a picker of 100,000', () => picker.click(), option('Person 1'));
  const more = () => page.getByText('Show more').click();
  await time('Its next page', more, text('[role=status]', '60 of 100,000'));
  await time('Search it', () => page.keyboard.insertText('98765'), option('Person 98765'));
  await page.goto('/admin/records/people');

  await time('Open 100 fields', open('sheets'), cell('f0 of 50'));
  await page.getByText('f0 of 1', { exact: true }).locator('xpath=ancestor::td').focus();
  await time('Go to the last column', () => page.keyboard.press('End'), cell('f99 of 50'));
  await time('Next page', click('Next page'), cell('f99 of 100'));
  const lastInput = page.getByLabel('f99', { exact: true });
  await time('Open a record', click('Open f0 of 51'), () => lastInput.waitFor());
}

await runBenchmark(async (stage) => {
  const folder = stage.folder();
  const server = stage.keep(await startSnapline(folder));
  const database = await stage.connect(databaseIn(folder));
  Object.assign(process.env, findChromium());
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM_PATH });
  stage.keep({ stop: () => browser.close() });
  const request: Send = (...call) => send(server.url, ...call);
  const token = await signIn(request);
  const api = clientOf(request, () => token);
  await fill(api, database);

  const page = await browser.newPage({
    baseURL: server.url,
    viewport: { width: 1440, height: 900 },
    reducedMotion: 'reduce',
  });
  page.setDefaultTimeout(timeout);
  await page.goto('/admin/records/people');
  await page.getByLabel('Email').fill(testAdmin.email);
  await page.getByLabel('Password').fill(testAdmin.password);
  await page.keyboard.press('Enter');
  await page.getByText('100,000 records').waitFor();
  await walk(page);
  await walkGroups(page, time);
  await walkViews(page, api, time);
});
