import { cpSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../../../test/support/folder';
import { FolderInUse, lockFolder } from './lock';

function folder() {
  const made = temporaryFolder();
  onTestFinished(() => rmSync(made, { recursive: true }));
  return made;
}

async function lock(target) {
  const unlock = await lockFolder(target);
  onTestFinished(unlock);
  return unlock;
}

function rewriteHolder(target, changes) {
  const file = path.join(target, 'lock');
  writeFileSync(file, JSON.stringify({ ...JSON.parse(readFileSync(file, 'utf8')), ...changes }));
}

test('a folder has one holder at a time', async () => {
  const target = folder();
  const unlock = await lock(target);
  await expect(lock(target)).rejects.toThrow(FolderInUse);
  unlock();
  await expect(lock(target)).resolves.toBeTypeOf('function');
});

test('a copy of a held folder is free', async () => {
  const [original, copy] = [folder(), folder()];
  await lock(original);
  cpSync(original, copy, { recursive: true });
  await expect(lock(copy)).resolves.toBeTypeOf('function');
});

test('a holder in another container is known by its heartbeat', async () => {
  const target = folder();
  await lock(target);
  rewriteHolder(target, { space: 'another container' });
  await expect(lock(target)).rejects.toThrow(FolderInUse);
});

test.each([
  ['from before a reboot', JSON.stringify({ pid: 1, started: '1', space: 'old', folder: '' })],
  ['that a power cut left empty', ''],
])('a lock %s is taken over', async (_, content) => {
  const target = folder();
  const aMinuteAgo = new Date(Date.now() - 60_000);
  writeFileSync(path.join(target, 'lock'), content);
  utimesSync(path.join(target, 'lock'), aMinuteAgo, aMinuteAgo);
  await expect(lock(target)).resolves.toBeTypeOf('function');
});
