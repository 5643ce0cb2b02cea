import { existsSync, renameSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { version } from '../../package.json';
import { commands } from '../../lib/server/commands';
import { listen } from '../../lib/server/listen';
import { Project } from './project';

test('a taken port gets a plain message, before anything is made', async () => {
  const other = createServer();
  const port = await listen(other, '127.0.0.1', 0);
  onTestFinished(() => void other.close());
  const project = new Project();
  expect(await project.run({ args: ['--port', String(port)] })).toEqual([
    1,
    `Port ${port} is already in use. Stop the program that has it, or set PORT to another port.\n`,
  ]);
  expect(existsSync(project.dataDir)).toBe(false);
});

test('a taken data folder gets a plain message, and its server is not disturbed', async () => {
  const project = new Project();
  const { launcher, request } = await project.start();
  const postgres = project.postgresPid();
  expect(await project.run()).toEqual([
    1,
    `The data folder ${project.dataDir} is in use by another Snapline (process ${launcher.process.pid}). Stop that one, or set SNAPLINE__DATA_DIR to another folder.\n`,
  ]);
  expect((await request('GET', '/health')).status).toBe(200);
  expect(project.postgresPid()).toBe(postgres);
});

test('a database of another major version, or one that has gone, is never replaced', async () => {
  const project = new Project();
  await (await project.start()).launcher.stop();
  const cluster = path.join(project.dataDir, 'postgres');

  writeFileSync(path.join(cluster, 'PG_VERSION'), '17\n');
  expect(await project.run()).toEqual([
    1,
    `The database in ${cluster} was made by PostgreSQL 17, and this Snapline has PostgreSQL 18. ` +
      'Open it with the release that made it, or set SNAPLINE__DATA_DIR to another folder. ' +
      'Nothing was changed.\n',
  ]);

  renameSync(cluster, `${cluster}-moved`);
  expect(await project.run()).toEqual([
    1,
    `The database that was in ${cluster} is missing. Put it back, or delete ${project.dataDir} to start again with no data.\n`,
  ]);
});

test('wrong settings are listed together', async () => {
  expect(await new Project().run({ env: { PORT: 'http', SNAPLINE_LOG_LEVEL: 'debug' } })).toEqual([
    1,
    `The settings have 2 problems:
  - SNAPLINE_LOG_LEVEL is not a setting. Did you mean SNAPLINE__LOG__LEVEL?
  - PORT must be a whole number from 0 to 65535, not "http".\n`,
  ]);
});

test('the help lists every command, and a wrong command or option is named', async () => {
  const project = new Project();
  const run = (...args) => project.run({ args });
  const [, help] = await run('--help');
  for (const { name, summary } of commands)
    expect(help.replace(/ +/g, ' ')).toContain(`${name} ${summary}`);
  expect(await run('dev', '--help')).toEqual([0, expect.stringContaining('--port <number>')]);
  expect(await run('--version')).toEqual([0, `${version}\n`]);
  expect(await run('strat')).toEqual([1, 'There is no command "strat". Did you mean start?\n']);
  expect(await run('start', '--prot')).toEqual([
    1,
    "Unknown option '--prot'.\nUsage: snapline start [options]. See `snapline start --help`.\n",
  ]);
});
