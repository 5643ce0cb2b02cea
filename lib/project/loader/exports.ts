import path from 'node:path';
import { withWay } from '../extensions/left-out';
import { mistakeIn, reasonOf } from '../models/mistake';
import type { ProjectFiles } from './files';

/** `lib/db.ts:4`: the innermost place in the project's own code that a stack names. */
function placeIn(root: string, error: unknown): string | undefined {
  const lines = error instanceof Error ? (error.stack ?? '').split('\n') : [];
  const places = lines.flatMap((line) => {
    const start = line.indexOf(root + path.sep);
    return start < 0 ? [] : (/^[^:]+:\d+/.exec(line.slice(start + root.length + 1))?.[0] ?? []);
  });
  return places.find((place) => !/^(dist|\.next)\/|node_modules/.test(place));
}

/** A failure of a user's code as a message that names the file, and the line where it is known. */
export function failureIn(root: string, source: string, error: unknown): Error {
  const said = reasonOf(error)
    .replace(/\s*Require stack:[^]*/, '')
    .replace(/\s*\n\s*\S+:\d+:\d+$/, '')
    .replaceAll(root + path.sep, '');
  const reason = withWay(said);
  const place = placeIn(root, error);
  if (place?.startsWith(`${source}:`)) return mistakeIn(place, reason, error);
  return mistakeIn(source, place ? `${reason} (at ${place})` : reason, error);
}

export async function exportsOf(
  files: ProjectFiles,
  root: string,
  name: string,
): Promise<Record<string, unknown>> {
  try {
    return await files.load(name);
  } catch (error) {
    throw failureIn(root, name, error);
  }
}
