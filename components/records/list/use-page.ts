import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { hasCode, type ListQuery, type Page } from '@/lib/client';
import { traitsOf } from '@/lib/core/schema/built-in';
import { displayFieldOf } from '@/lib/core/schema/display';
import { statusName } from '@/lib/core/schema/drafts';
import type { Field, Resource } from '@/lib/core/schema/model';
import type { Rights } from '../../data/abilities';
import { useWorkingClient } from '../../data/drafts';
import { explainRefusal } from '../../data/outdated';
import { templateFields } from '../../data/record-names';
import { keyOf } from '../../data/records';
import { useSchema } from '../../data/schema';
import { type Anchor, type GridPage, readPage } from './paging';
import { useTranslated } from '../../data/languages';
import { withOriginals } from './language';

/** Asks for the columns on show and for what names each row. A hidden column costs nothing. */
export function narrowedTo(
  columns: Field[],
  resource: Resource,
  query: ListQuery,
  rightsOn: (resource: Resource) => Rights,
): ListQuery {
  const needed = [resource.id, displayFieldOf(resource), ...columns].filter(
    rightsOn(resource).mayRead,
  );
  const isShown = (name: string): boolean =>
    columns.some(
      ({ relation }) => relation?.name === name && rightsOn(relation.target).may('read'),
    );
  return {
    ...query,
    // A file's thumbnail is drawn from several of its fields.
    fields: traitsOf(resource).holdsFiles
      ? undefined
      : [
          ...new Set([
            ...needed.map(({ name }) => name),
            ...templateFields(resource, resource.definition.displayTemplate),
          ]),
          ...(rightsOn(resource).drafts ? [statusName] : []),
        ],
    populate: Object.fromEntries(
      Object.entries(query.populate ?? {}).filter(([name]) => isShown(name)),
    ),
  };
}

/** Keeps the last page on screen while the next one loads. */
export function usePage(
  resource: Resource,
  asked: ListQuery,
  anchor: Anchor | null,
  enabled = true,
): UseQueryResult<GridPage> {
  const { resources } = useSchema();
  const query = withOriginals(useTranslated(resource), asked);
  const records = useWorkingClient(resource);
  const read = async (signal: AbortSignal): Promise<GridPage> => {
    const list = (each: ListQuery): Promise<Page> => records.list(each, { signal });
    try {
      return await readPage(list, query, anchor);
    } catch (error) {
      // The anchor's record may have been deleted. The page's number still finds it, slowly.
      if (anchor && hasCode(error, 'INVALID_QUERY')) return readPage(list, query, null);
      throw error;
    }
  };
  return useQuery({
    queryKey: keyOf(resource, 'page', JSON.stringify([query, anchor])),
    enabled,
    queryFn: ({ signal }) =>
      read(signal).catch(async (error: unknown) => {
        throw await explainRefusal(error, resources);
      }),
    placeholderData: (previous) => previous,
  });
}
