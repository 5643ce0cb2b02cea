import { useQuery } from '@tanstack/react-query';
import { Settings2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { RecordQuery, TaggedRecord } from '@/lib/client';
import { idOf, type Resource } from '@/lib/core/schema/model';
import { useWorkingClient, type WorkingClient } from '../../data/drafts';
import { resourceLabel } from '../../data/labels';
import { paths } from '../../data/paths';
import { useIsAdmin } from '../../data/session';
import { ButtonLink } from '../../ui/button';
import { ScreenHeader } from '../../ui/screen';
import { ErrorState, LoadingState } from '../../ui/states';
import { useWholeRecord } from '../../data/languages';
import { RecordEditor } from './record-editor';

async function readOnlyRecord(
  records: WorkingClient,
  whole: RecordQuery,
): Promise<TaggedRecord | null> {
  const [first] = (await records.list({ fields: ['id'], pageSize: 1, count: false })).data;
  return first ? records.get(idOf(first), whole) : null;
}

/** A singleton has no list: its screen is the form of its one record, which the first save creates. */
export function SingletonScreen({ resource }: { resource: Resource }): ReactNode {
  const records = useWorkingClient(resource);
  const whole = useWholeRecord(resource);
  const isAdmin = useIsAdmin();
  const [deletions, setDeletions] = useState(0);
  const { data, error, refetch } = useQuery({
    queryKey: ['record', resource.uid],
    queryFn: () => readOnlyRecord(records, whole),
    gcTime: 0,
    staleTime: Infinity,
  });
  const header = (tabs?: ReactNode): ReactNode => (
    <ScreenHeader title={resourceLabel(resource)} detail={resource.definition.description}>
      {tabs}
      {isAdmin && (
        <ButtonLink href={paths.definition(resource.name)} prefetch={false} icon={Settings2}>
          <span className="max-sm:sr-only">Edit resource</span>
        </ButtonLink>
      )}
    </ScreenHeader>
  );
  return (
    <div className="flex min-h-0 flex-1 flex-col">
      {data !== undefined ? (
        <RecordEditor
          key={deletions}
          resource={resource}
          opened={data ?? undefined}
          placement="page"
          header={({ actions }) => header(actions)}
          onClose={() => void refetch().then(() => setDeletions((count) => count + 1))}
        />
      ) : (
        <>
          {header()}
          {error ? (
            <ErrorState title="The record could not be loaded" error={error} onRetry={refetch} />
          ) : (
            <LoadingState label="Loading the record…" />
          )}
        </>
      )}
    </div>
  );
}
