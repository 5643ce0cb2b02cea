import { spawn } from 'node:child_process';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { isRunning, Project, readNotes, writeNote } from './project';

const patiently = { timeout: 30_000 };

async function projectWithNote() {
  const project = new Project();
  const server = await project.start();
  await writeNote(server.admin, 'acknowledged');
  return { project, postgres: project.postgresPid(), ...server };
}

test('after kill -9 of the app, the next start replaces the database that it left running', async () => {
  const { project, launcher, postgres } = await projectWithNote();
  await launcher.stop('SIGKILL');
  expect(isRunning(postgres)).toBe(true);

  const { admin } = await project.start();
  expect(await readNotes(admin)).toEqual(['acknowledged']);
  expect(isRunning(postgres)).toBe(false);
});

test('after kill -9 of both, the next start recovers, and spares what now has their ids', async () => {
  const { project, launcher, postgres } = await projectWithNote();
  await launcher.stop('SIGKILL');
  process.kill(postgres, 'SIGKILL');

  const bystander = spawn(process.execPath, ['-e', 'setInterval(() => {}, 1000)']);
  onTestFinished(() => void bystander.kill());
  const reuseId = (file, id) =>
    writeFileSync(path.join(project.dataDir, file), project.read(file).replace(id, bystander.pid));
  reuseId('lock', launcher.process.pid);
  reuseId('postgres/postmaster.pid', postgres);

  const next = await project.start();
  expect(await readNotes(next.admin)).toEqual(['acknowledged']);
  expect(next.launcher.output).toContain('Recovering from an unclean stop');
  expect(isRunning(bystander.pid)).toBe(true);
});

test('after kill -9 of the database alone, the running server starts it again', async () => {
  const { project, launcher, request, admin, postgres } = await projectWithNote();
  process.kill(postgres, 'SIGKILL');
  await launcher.waitFor(/The embedded database is down/);
  await expect.poll(() => project.postgresPid(), patiently).not.toBe(postgres);
  await expect.poll(async () => (await request('GET', '/health')).status, patiently).toBe(200);
  expect(await readNotes(admin)).toEqual(['acknowledged']);
});

test('a first start that was killed half way is done again', async () => {
  const project = new Project();
  mkdirSync(path.join(project.dataDir, 'postgres-new-abc', 'data', 'base'), { recursive: true });
  const { request } = await project.start();
  expect((await request('GET', '/health')).status).toBe(200);
  expect(readdirSync(project.dataDir)).not.toContain('postgres-new-abc');
});
