import { cpSync, mkdirSync, mkdtempSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';

export const projectRoot = path.join(import.meta.dirname, '..', '..');

/** A new folder that only this user can enter. The caller removes it. */
export function temporaryFolder(): string {
  return mkdtempSync(path.join(tmpdir(), 'snapline-test-'));
}

export function writeFiles(root: string, files: Record<string, string>): void {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    writeFileSync(path.join(root, name), text);
  }
}

/** A temporary copy of a folder of examples/, as `npm install` leaves it, without any data of its own. */
export function copyExample(name: string): string {
  const copy = temporaryFolder();
  const filter = (file: string): boolean =>
    !/^(node_modules|\.snapline)$/.test(path.basename(file));
  cpSync(path.join(projectRoot, 'examples', name), copy, { recursive: true, filter });
  mkdirSync(path.join(copy, 'node_modules'));
  symlinkSync(projectRoot, path.join(copy, 'node_modules', 'snapline'), 'junction');
  return copy;
}
