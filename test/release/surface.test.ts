import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startServer } from '../support';
import { surfaceOf } from './surface';

const record = path.join(import.meta.dirname, 'surface.txt');

test('every released export, route, command and setting is still there', async () => {
  const { app, close } = await startServer();
  onTestFinished(close);
  const surface = surfaceOf(app);
  const released = readFileSync(record, 'utf8').split('\n').filter(Boolean);
  // Before the snapshot, so that `vitest --update` can add lines and cannot remove one.
  expect(released.filter((line) => !surface.includes(line))).toEqual([]);
  await expect(`${surface.join('\n')}\n`).toMatchFileSnapshot(record);
});
