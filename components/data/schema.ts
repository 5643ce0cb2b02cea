import { useQuery, useQueryClient, type UseQueryResult } from '@tanstack/react-query';
import { createContext, use } from 'react';
import { buildSchema } from '@/lib/schema/build';
import type { Definition } from '@/lib/schema/definition';
import type { Schema } from '@/lib/schema/model';
import { client } from './client';
import { recordsKey } from './records';

const schemaKey = ['schema'];

export const SchemaContext = createContext<Schema>(buildSchema([]));

export function useSchema(): Schema {
  return use(SchemaContext);
}

export function useDefinitions(): UseQueryResult<Definition[]> {
  return useQuery({
    queryKey: schemaKey,
    queryFn: ({ signal }) => client.resources.list({ signal }),
  });
}

/** Reads the definitions again. Records read under the old ones are not asked for again. */
export function useSchemaReload(): () => Promise<void> {
  const queryClient = useQueryClient();
  return async () => {
    await queryClient.invalidateQueries({ queryKey: recordsKey, refetchType: 'none' });
    await queryClient.invalidateQueries({ queryKey: schemaKey });
  };
}
