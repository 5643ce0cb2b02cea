import path from 'node:path';
import { z } from 'zod';
import { StartupError } from '../../platform/config/startup-error';
import { issueDetails } from '../../core/schema/parse';
import { Unreadable } from './document';
import { indexName, isFolderIn, readMarkdown } from './folder';

const entryShape = z.preprocess(
  (entry) => (typeof entry === 'string' ? { type: entry } : entry),
  z.looseObject({ type: z.string(), path: z.string().optional(), resource: z.string().optional() }),
);
const indexShape = z.object({
  schema: z.record(z.string(), entryShape).optional(),
  access: z.unknown().optional(),
});

/** One key of the `schema` in an index.md. */
export interface Declared {
  type: string;
  /** For a relation: the folder that `path` leads to, or else a resource's name. */
  folder?: string;
  resource?: string;
  /** The options of an ordinary field. They are checked as part of the definition. */
  options: Record<string, unknown>;
}

export interface Index {
  hasSchema: boolean;
  /** By the key in the front matter. */
  declared: Map<string, Declared>;
  access?: unknown;
}

export const noIndex: Index = { hasSchema: false, declared: new Map() };

export const isRelation = ({ type }: Pick<Declared, 'type'>): boolean =>
  type === 'relation' || type === 'multi-relation';

export async function readIndex(root: string, folder: string): Promise<Index> {
  const file = path.join(folder, indexName);
  const fault = (problem: string): Error => new StartupError(`${file} cannot be used: ${problem}`);
  const content = (await readMarkdown(file))?.content;
  if (content instanceof Unreadable) throw fault(`${content.message}.`);
  const parsed = indexShape.safeParse(content?.frontMatter ?? {});
  if (!parsed.success) throw fault(issueDetails(parsed.error, 'schema')[0]?.message ?? '');

  const { schema, access } = parsed.data;
  const declared = new Map<string, Declared>();
  for (const [key, { type, path: target, resource, ...options }] of Object.entries(schema ?? {})) {
    if (isRelation({ type }) && (target === undefined) === (resource === undefined)) {
      throw fault(`the relation "${key}" needs either a "path" or a "resource".`);
    }
    const leadsTo = target === undefined ? undefined : path.resolve(folder, target);
    if (leadsTo !== undefined && !(await isFolderIn(root, leadsTo))) {
      throw fault(`the path of "${key}", ${target}, is not a folder within ${root}.`);
    }
    declared.set(key, { type, folder: leadsTo, resource, options });
  }
  return { hasSchema: schema !== undefined, declared, access };
}
