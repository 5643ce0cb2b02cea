import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import Link from 'next/link';
import type { ReactNode } from 'react';
import type { FileUse } from '@/lib/core/schema/media';
import { idOf, type Key, type Resource } from '@/lib/core/schema/model';
import { client } from '../../data/client';
import { fieldLabel, labelFields, recordLabel, resourceLabel } from '../../data/labels';
import { useTranslated } from '../../data/languages';
import { paths } from '../../data/paths';
import { keyOf } from '../../data/records';
import { useSchema } from '../../data/schema';
import { ErrorNotice, Notice } from '../../ui/notice';
import { formatCount } from '../../ui/wording';
import { useMediaResource } from './queries';

const named = 6;
const askedAtOnce = 100;

function useFileUses(ids: Key[]): UseQueryResult<FileUse[]> {
  return useQuery({
    queryKey: keyOf(useMediaResource(), 'uses', ids),
    // Any record can start to use a file, so an earlier answer says nothing.
    gcTime: 0,
    staleTime: 0,
    async queryFn({ signal }) {
      const uses: FileUse[] = [];
      for (let at = 0; at < ids.length; at += askedAtOnce) {
        uses.push(
          ...(await client.fileUses(ids.slice(at, at + askedAtOnce).map(String), { signal })),
        );
      }
      return uses;
    },
  });
}

function Use({ owner, use }: { owner: Resource; use: FileUse }): ReactNode {
  const ids = use.ids.slice(0, named);
  const { data: rows = [] } = useQuery({
    queryKey: keyOf(owner, 'labels', use.draft, ids),
    async queryFn({ signal }) {
      const records = use.draft ? client.drafts(owner.name) : client.records(owner.name);
      const query = {
        where: { id: { $in: ids } },
        fields: labelFields(owner, owner.id),
        count: false,
      };
      return (await records.list(query, { signal })).data;
    },
  });
  const field = useTranslated(owner).fieldsByName.get(use.field);
  return (
    <li className="flex flex-wrap items-center gap-1">
      <span className="mr-1">
        {resourceLabel(owner)}, {field ? fieldLabel(field) : use.field}
        {use.draft && ' (drafts)'}:
      </span>
      {rows.map((row) => (
        <Link
          key={idOf(row)}
          href={paths.record(owner.name, idOf(row))}
          prefetch={false}
          className="max-w-56 truncate rounded border bg-surface px-1.5 text-xs leading-6 text-ink hover:bg-hover"
        >
          {recordLabel(owner, row)}
        </Link>
      ))}
      {use.total > named && (
        <span className="text-xs">and {formatCount(use.total - named)} more</span>
      )}
    </li>
  );
}

function UseList({ uses }: { uses: FileUse[] }): ReactNode {
  const { resources } = useSchema();
  return (
    <ul aria-label="Used in" className="flex flex-col gap-1">
      {uses.map((use, position) => {
        const owner = resources.find(({ name }) => name === use.resource);
        return owner && <Use key={position} {...{ owner, use }} />;
      })}
    </ul>
  );
}

/** Warns of what deleting these files would affect. */
export function FilesInUse({ ids }: { ids: Key[] }): ReactNode {
  const { data: uses, error } = useFileUses(ids);
  if (error) return <ErrorNotice error={error} />;
  if (!uses)
    return (
      <p role="status" className="text-muted">
        Looking for uses…
      </p>
    );
  const these = ids.length > 1 ? 'these files' : 'this file';
  if (uses.length === 0)
    return <p className="text-muted">No record that you can see uses {these}.</p>;
  return (
    <>
      <Notice tone="warning">
        In use. If you delete {these}, the following records will miss{' '}
        {ids.length > 1 ? 'them' : 'it'}.
      </Notice>
      <UseList uses={uses} />
    </>
  );
}
