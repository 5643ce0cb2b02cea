import { existsSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { withApp } from '../../lib/server/with-app';
import { knownAdmin, Project } from './project';

test('a command starts the database for itself, or else uses that of the running server', async () => {
  const project = new Project();
  const health = () =>
    withApp({ env: knownAdmin, cwd: project.cwd }, async (app) => {
      const response = await app.handle(new Request('http://localhost/health'));
      return [response.status, project.postgresPid()];
    });

  expect(await health()).toEqual([200, expect.any(Number)]);
  expect(existsSync(path.join(project.dataDir, 'postgres', 'postmaster.pid'))).toBe(false);

  const { request } = await project.start();
  const postgres = project.postgresPid();
  expect(await health()).toEqual([200, postgres]);
  expect((await request('GET', '/health')).status).toBe(200);
});
