import { readFile } from 'node:fs/promises';
import type { Page } from '@playwright/test';
import { api, button, expect, expectAccessible, nameField, test } from './support/console';

async function exportAs(page: Page, format: string) {
  const started = page.waitForEvent('download');
  await button(page, 'Export').click();
  await page.getByRole('menuitem', { name: format, exact: true }).click();
  const download = await started;
  // A blob: address would mean that the page had held the whole file in memory.
  expect(new URL(download.url()).pathname).toBe('/api/lakes/_export');
  return { name: download.suggestedFilename(), buffer: await readFile(await download.path()) };
}

test.beforeAll(async () => {
  const lakes = Array.from({ length: 40 }, (_, at) => ({ name: `Lake ${at + 1}`, depth: at + 1 }));
  await api.define('lakes', [nameField, { name: 'depth', type: 'number', sortable: true }], lakes);
});

test('every page of the present filter is downloaded, in each format', async ({ page }) => {
  await page.goto('/admin/records/lakes?filter=depth:gt:10&sort=-depth&size=25');
  await button(page, 'Export').click();
  await expect(page.getByRole('menu')).toContainText('30 matching records');
  await expectAccessible(page);
  await page.keyboard.press('Escape');
  const expected = await api.get('/api/lakes?depth__gt=10&sort=-depth&pageSize=100');
  expect(expected).toHaveLength(30);

  const json = await exportAs(page, 'JSON');
  expect(JSON.parse(String(json.buffer))).toEqual(expected);
  const ndjson = await exportAs(page, 'NDJSON');
  const lines = String(ndjson.buffer).trim().split('\n');
  expect(lines.map((line) => JSON.parse(line))).toEqual(expected);
  const csv = await exportAs(page, 'CSV');
  expect(String(csv.buffer).match(/Lake \d+/g)).toEqual(
    expected.map(({ name }: { name: string }) => name),
  );
  const xlsx = await exportAs(page, 'Excel (xlsx)');
  expect([json, ndjson, csv, xlsx].map(({ name }) => name)).toEqual(
    ['json', 'ndjson', 'csv', 'xlsx'].map((format) => `lakes.${format}`),
  );

  await page.goto('/admin/import');
  const workbook = { ...xlsx, mimeType: 'application/octet-stream' };
  await page.getByLabel('Drop files here').setInputFiles(workbook);
  await page.getByRole('radio', { name: 'Update or add' }).check();
  await button(page, 'Import 30 rows').click();
  await expect(page.getByRole('link', { name: 'lakes 0 added, 30 updated' })).toBeVisible();
});

test('a refused export is a message, and no file', async ({ page, expectRefusals }) => {
  expectRefusals(400);
  const downloads: unknown[] = [];
  page.on('download', (download) => downloads.push(download));
  await page.goto('/admin/records/lakes?filter=salinity:gt:1');
  await button(page, 'Export').click();
  await page.getByRole('menuitem', { name: 'CSV' }).click();
  const dialog = page.getByRole('dialog', { name: 'Nothing was exported' });
  await expect(dialog.getByRole('alert')).toContainText('salinity');
  await expectAccessible(page);
  expect(downloads).toEqual([]);
});
