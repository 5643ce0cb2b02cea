import { rmSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startServer } from '../support';
import { temporaryFolder } from '../support/folder';
import { Launcher } from '../support/launcher';
import { seed } from '../support/records';

test('backup and restore carry data from a running server to the embedded database', async () => {
  const cwd = temporaryFolder();
  const server = await startServer();
  onTestFinished(async () => {
    await server.close();
    rmSync(cwd, { recursive: true, force: true });
  });
  await seed(server.admin, 'posts', [], [{}, {}]);
  const run = async (args, env) => {
    const command = new Launcher({ cwd, args, env });
    return { status: await command.ended, output: command.output };
  };

  const hosted = { DATABASE_URL: server.databaseUrl, SNAPLINE__AUTH__SECRET: 'x'.repeat(32) };
  const backup = await run(['backup', '.'], hosted);
  const [, rows] = /Backed up (\d+) rows/.exec(backup.output) ?? [];
  const [file] = /snapline-\d{8}T\d{6}Z\.tar\.gz/.exec(backup.output) ?? [];
  expect(backup.status, backup.output).toBe(0);

  expect((await run(['restore', file, '--check'])).output).toContain('is whole.');
  expect((await run(['restore', file])).output).toContain(`Restored ${rows} rows`);
  expect(await run(['restore', file])).toEqual({
    status: 1,
    output: expect.stringContaining('add --replace'),
  });
  const again = await run(['backup']);
  expect(again.output).toContain(`Backed up ${rows} rows`);
  expect(again.output).toContain(path.join('.snapline', 'backups', 'snapline-'));
}, 120_000);
