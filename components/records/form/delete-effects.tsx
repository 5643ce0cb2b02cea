import type { ReactNode } from 'react';
import { hasCode } from '@/lib/client';
import type { DeletePreview } from '@/lib/client/writes';
import { own } from '@/lib/core/json/value';
import type { Key, Resource } from '@/lib/core/schema/model';
import { client } from '../../data/client';
import { resourceLabel } from '../../data/labels';
import { useSchema } from '../../data/schema';
import { Notice } from '../../ui/notice';
import { counted } from '../../ui/wording';

/** Keeps the URL of a preview well under what servers accept. */
const idsPerRequest = 100;

/** What a delete changes besides the records that were chosen. */
export interface SideEffects extends DeletePreview {
  /** It was added up from several previews, which can each count the same record. */
  isUpperBound: boolean;
}

function add(sums: Record<string, number>, counts: Record<string, number>): void {
  for (const [name, count] of Object.entries(counts)) sums[name] = (own(sums, name) ?? 0) + count;
}

export async function sideEffectsOf(resource: Resource, ids: Key[]): Promise<SideEffects> {
  const effects: SideEffects = { deleted: {}, unlinked: {}, isUpperBound: false };
  for (let start = 0; start < ids.length; start += idsPerRequest) {
    const where = { id: { $in: ids.slice(start, start + idsPerRequest) } };
    const preview = await client.records(resource.name).previewDeleteWhere({ where });
    add(effects.deleted, preview.deleted);
    if (preview.affected > 0) add(effects.deleted, { [resource.name]: -preview.affected });
    add(effects.unlinked, preview.unlinked);
    effects.isUpperBound = start > 0;
  }
  return effects;
}

/** Null if the server cannot say. A delete that it would refuse is an error already here. */
export function tryPreview(resource: Resource, ids: Key[]): Promise<SideEffects | null> {
  return sideEffectsOf(resource, ids).catch((error: unknown) => {
    if (hasCode(error, 'RECORD_IN_USE')) throw error;
    return null;
  });
}

export function isHarmless({ deleted, unlinked }: SideEffects): boolean {
  return [...Object.values(deleted), ...Object.values(unlinked)].every((count) => count <= 0);
}

export function DeleteEffects({ effects }: { effects: SideEffects | null }): ReactNode {
  const schema = useSchema();
  if (!effects) {
    return <Notice tone="warning">Related records may be deleted too, or lose their link.</Notice>;
  }
  const sentences = (counts: Record<string, number>, outcome: string): string[] =>
    Object.entries(counts).flatMap(([name, count]) => {
      const resource = schema.find(name);
      const records = `${effects.isUpperBound ? 'Up to ' : ''}${counted(count, 'record')}`;
      return count > 0
        ? `${records} in ${resource ? resourceLabel(resource) : name} ${outcome}`
        : [];
    });
  const all = [
    ...sentences(effects.deleted, 'will be deleted too.'),
    ...sentences(effects.unlinked, 'will lose a link.'),
  ];
  if (all.length === 0) return null;
  return (
    <Notice tone="warning">
      {all.map((sentence) => (
        <p key={sentence}>{sentence}</p>
      ))}
    </Notice>
  );
}
