import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { createTestDatabase, testAdmin } from '../support';
import { temporaryFolder } from '../support/folder';
import { Launcher } from '../support/launcher';

test('the command line imports related files, and exports them', async () => {
  const [database, cwd] = [await createTestDatabase(), temporaryFolder()];
  onTestFinished(async () => {
    await database.drop();
    rmSync(cwd, { recursive: true, force: true });
  });
  const env = {
    DATABASE_URL: database.url,
    SNAPLINE__AUTH__SECRET: 'a secret for tests, and for nothing else',
    SNAPLINE__ADMIN__EMAIL: testAdmin.email,
    SNAPLINE__ADMIN__PASSWORD: testAdmin.password,
  };
  async function command(...args: string[]) {
    const launcher = new Launcher({ cwd, env, args });
    return `${await launcher.ended}: ${launcher.output}`;
  }
  writeFileSync(path.join(cwd, 'shops.json'), '[{"id": 1, "name": "North"}]');
  writeFileSync(path.join(cwd, 'sales.csv'), 'id;shop_id;day\n7;1;03/04/2026');

  expect(await command('import', 'sales.csv', 'shops.json')).toMatch(
    /^1: .*row 2, column "day".*--date-order dmy or --date-order mdy/s,
  );
  expect(await command('import', 'sales.csv', 'shops.json', '--date-order', 'dmy')).toMatch(
    /^0: .*sales: 1 imported\nshops: 1 imported/s,
  );
  const query = ['--query', 'shop.name=North&fields=id,day'];
  expect(await command('export', 'sales', 'out.ndjson', ...query)).toMatch(/^0: /);
  expect(readFileSync(path.join(cwd, 'out.ndjson'), 'utf8')).toBe('{"id":7,"day":"2026-04-03"}\n');
  expect(await command('export', 'sales', 'sales.csv')).toMatch(/^1: .*exists/);
  expect(readdirSync(cwd).sort()).toEqual(['out.ndjson', 'sales.csv', 'shops.json']);
});
