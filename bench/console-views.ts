import { expect, type Page } from '@playwright/test';
import type { Client } from '../test/support/http';

export type Time = (
  step: string,
  act: () => Promise<unknown>,
  shows: () => Promise<unknown>,
) => Promise<void>;

const stages = ['lead', 'offer', 'won', 'lost'];

export const dealsTable = (count: number) => ({
  name: 'deals',
  fields: [
    { name: 'title', type: 'string' },
    { name: 'stage', type: 'enum', enumValues: stages, required: true, sortable: true },
    { name: 'amount', type: 'number', sortable: true },
    { name: 'closes_on', type: 'date', sortable: true },
  ],
  rows: `(id, title, stage, amount, closes_on)
    select n, 'Deal ' || n, ('{${stages.join(',')}}'::text[])[n % 4 + 1], n % 1000, date '2025-01-01' + n % 730
    from generate_series(1, ${count}) n`,
});

/** The board and a dashboard, on the table above. */
export async function walkViews(page: Page, api: Client, time: Time): Promise<void> {
  const deals = { resource: 'deals', dateField: 'closes_on' };
  const measure = { function: 'sum', path: 'amount' };
  const board = { kind: 'board', groupBy: 'stage', sum: 'amount', sidebar: true };
  const widgets = [
    { title: 'Total', type: 'figure', ...deals, measure },
    { title: 'By stage', type: 'bar', ...deals, measure, groupBy: 'stage' },
    { title: 'By month', type: 'line', ...deals, measure, groupBy: 'closes_on.month' },
    { title: 'Largest', type: 'list', ...deals, sort: ['-amount'] },
  ];
  for (const made of [
    await api.post('/api/_shared-views', { name: 'Pipeline', resource: 'deals', ...board }),
    await api.post('/api/_dashboards', { name: 'Forecast', widgets }),
  ]) {
    expect(made.status, made.text).toBe(201);
  }
  await page.goto('/admin/dashboards');

  const link = (name: string) => page.locator('aside').getByRole('link', { name });
  const group = (name: string) => page.getByRole('group', { name: new RegExp(`^${name}$`, 'i') });
  const card = (stage: string, name: string) => group(stage).getByText(name, { exact: true });
  await link('Pipeline').waitFor();
  await time(
    'Open a board, with its counts and totals',
    () => link('Pipeline').click(),
    () =>
      Promise.all([
        card('lost', 'Deal 3').waitFor(),
        group('lost').getByRole('img', { name: 'Total' }).waitFor(),
      ]),
  );
  await time(
    'Move a card, until it is saved',
    () => card('lead', 'Deal 4').press('Shift+ArrowRight'),
    () => page.getByText(/^Moved .?Deal 4/).waitFor(),
  );
  await time(
    'The next cards of a column',
    () => group('lost').locator('li').last().scrollIntoViewIfNeeded(),
    () => card('lost', 'Deal 199').waitFor(),
  );
  await time(
    'Open a dashboard of four widgets',
    () => link('Forecast').click(),
    () =>
      Promise.all([
        group('Total').getByRole('link').waitFor(),
        group('By stage').locator('canvas').waitFor(),
        group('By month').locator('canvas').waitFor(),
        group('Largest').getByText('Deal 999', { exact: true }).waitFor(),
      ]),
  );
}
