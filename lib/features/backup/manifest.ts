import { z } from 'zod';
import { StartupError } from '../../platform/config';

/** Raise it for any change that an older reader would misread, and keep reading the old ones. */
export const formatVersion = 1;

const column = z.object({
  name: z.string(),
  /** As `create table` takes it, with its collation. */
  type: z.string(),
  notNull: z.boolean(),
  default: z.string().nullable(),
  identity: z.object({ sequence: z.string(), max: z.string().regex(/^\d+$/) }).nullable(),
  /** The state of the column's sequence. */
  counter: z.object({ last: z.string(), used: z.boolean() }).nullable(),
});

const table = z.object({
  schema: z.string(),
  name: z.string(),
  columns: z.array(column),
  constraints: z.array(z.object({ name: z.string(), isForeignKey: z.boolean(), sql: z.string() })),
  indexes: z.array(z.object({ name: z.string(), sql: z.string() })),
  /** Only those of resources with drafts. */
  triggers: z.array(z.string()).optional(),
});

const manifest = z.object({
  format: z.literal('snapline-backup'),
  formatVersion: z.int(),
  release: z.string(),
  createdAt: z.string(),
  /** The system tables are made by these, and resources' tables by their description here. */
  migrations: z.array(z.string()),
  tables: z.array(table),
});

export type Column = z.infer<typeof column>;
export type Table = z.infer<typeof table>;
export type Manifest = z.infer<typeof manifest>;

export const manifestName = 'manifest.json';

/** A table's rows are in numbered parts, in PostgreSQL's COPY text format. */
export function partName(tableIndex: number, part: number): string {
  return `tables/${tableIndex}/${String(part).padStart(6, '0')}.tsv`;
}

export function tableIndexOf(entryName: string): number | null {
  const [, index] = /^tables\/(\d+)\/\d+\.tsv$/.exec(entryName) ?? [];
  return index === undefined ? null : Number(index);
}

export function fromNewerRelease(release: string): StartupError {
  return new StartupError(
    `This backup was made by a newer Snapline (${release}). Upgrade to that release or a later one, then restore it.`,
  );
}

/** Null when the text is not a backup's manifest. */
export function parseManifest(text: string): Manifest | null {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    return null;
  }
  const head = manifest.pick({ format: true, formatVersion: true, release: true }).safeParse(value);
  if (head.data && head.data.formatVersion > formatVersion)
    throw fromNewerRelease(head.data.release);
  return manifest.safeParse(value).data ?? null;
}
