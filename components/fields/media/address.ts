import { fileIdsIn } from '@/lib/core/schema/fields/file-mentions';

/** A library file's URL without what expires, so that each reader's own permissions decide. */
export function addressOf(url: string): string {
  const [path = '', query] = url.split('?');
  if (fileIdsIn(path).length === 0) return url;
  const parameters = new URLSearchParams(query);
  for (const name of ['token', 'v']) parameters.delete(name);
  return parameters.size > 0 ? `${path}?${parameters}` : path;
}
