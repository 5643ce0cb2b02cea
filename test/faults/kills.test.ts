import { execFileSync } from 'node:child_process';
import { expect, onTestFinished, test } from 'vitest';
import { runningDatabaseUrl } from '../../lib/server/embedded';
import { Project } from '../startup/project';
import { signIn } from '../support/http';
import { sqlOn } from '../support/sql';
import { defineEntries, Writers } from './writers';

const rounds = Number(process.env.FAULT_ROUNDS ?? 20);

/** Scattered, so that the kills do not all meet the writes at one point. */
const writesBefore = (round: number): number => 20 + ((round * 37) % 90);

async function projectUnderWrites() {
  const project = new Project();
  const server = await project.start();
  await defineEntries(server.admin);
  const writers = new Writers(await signIn(server.request));
  onTestFinished(() => writers.stop());
  writers.url = server.url;
  async function verify(): Promise<void> {
    await writers.progress(20);
    await writers.stop();
    await writers.verify(sqlOn(runningDatabaseUrl(project.dataDir)));
    console.log(`${writers.created.size + writers.edited.size} acknowledged writes were checked.`);
  }
  return { project, writers, verify, launcher: server.launcher };
}

/** The postmaster and all its children, as a power cut would take them. */
function killPostgres(postmaster: number): void {
  process.kill(postmaster, 'SIGSTOP');
  const children = execFileSync('pgrep', ['-P', String(postmaster)], { encoding: 'utf8' });
  for (const pid of [...children.trim().split('\n').map(Number), postmaster]) {
    process.kill(pid, 'SIGKILL');
  }
}

test(`${rounds} kills of the app under writes lose nothing`, async () => {
  const { project, writers, verify, ...first } = await projectUnderWrites();
  let { launcher } = first;
  for (let round = 0; round < rounds; round++) {
    await writers.progress(writesBefore(round));
    await launcher.stop('SIGKILL');
    ({ launcher, url: writers.url } = await project.start());
  }
  await verify();
  expect([...writers.statuses].sort()).toEqual([0, 200, 201]);
});

test(`${rounds} kills of the database under writes lose nothing, and get 503`, async () => {
  const { project, writers, verify } = await projectUnderWrites();
  for (let round = 0; round < rounds; round++) {
    await writers.progress(writesBefore(round));
    const postmaster = project.postgresPid();
    killPostgres(postmaster);
    const newPostmaster = () => project.postgresPid() !== postmaster;
    await expect.poll(newPostmaster, { timeout: 60_000 }).toBe(true);
  }
  await verify();
  expect([...writers.statuses].sort()).toEqual([200, 201, 503]);
});
