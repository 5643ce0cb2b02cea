import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { sharedData, useServer } from '../support';

const { admin } = useServer();

/** The published answer for location_coordinates has another phone number than its file. */
const cases = readdirSync(sharedData('csv-spectrum/csvs'))
  .map((file) => file.replace('.csv', ''))
  .filter((name) => name !== 'location_coordinates');

it.each(cases)('reads the csv-spectrum case %s', async (name) => {
  const file = readFileSync(sharedData(`csv-spectrum/csvs/${name}.csv`));
  const expected = JSON.parse(readFileSync(sharedData(`csv-spectrum/json/${name}.json`), 'utf8'));
  const columns = Object.keys(expected[0]);
  const imported = async (query, resource) => {
    expect((await admin.post(`/api/_import?resource=${resource}&${query}`, file)).status).toBe(200);
    return (await admin.get(`/api/${resource}?fields=${columns}`)).body.data;
  };

  const asText = (record) =>
    Object.fromEntries(columns.map((key) => [key, String(record[key] ?? '')]));
  expect((await imported('', name)).map(asText)).toEqual(expected);

  const fields = columns.map((column) => ({ name: column, type: 'text' }));
  await admin.post('/api/_resources', { name: `${name}_text`, fields });
  expect(await imported('mode=append', `${name}_text`)).toEqual(expected);
});
