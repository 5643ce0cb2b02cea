import {
  notifyManager,
  useQuery,
  useQueryClient,
  type UseQueryResult,
} from '@tanstack/react-query';
import { createContext, use } from 'react';
import type { ResourceAbilities } from '@/lib/core/access/abilities';
import type { User } from '@/lib/client';
import { buildSchema } from '@/lib/core/schema/build';
import type { Definition, Locale } from '@/lib/core/schema/definition';
import type { Schema } from '@/lib/core/schema/model';
import { client } from './client';
import { recordsKey } from './records';

const schemaKey = ['schema'];

export const SchemaContext = createContext<Schema>(buildSchema([]));

export function useSchema(): Schema {
  return use(SchemaContext);
}

export interface VisibleSchema {
  definitions: Definition[];
  abilities: ResourceAbilities[];
  locales: Locale[];
}

/** An admin gets whole definitions, to edit. Anyone else gets what their role may read of them. */
export function useVisibleSchema({ id, role }: User): UseQueryResult<VisibleSchema> {
  return useQuery({
    queryKey: [...schemaKey, id, role],
    async queryFn({ signal }) {
      const [abilities, whole] = await Promise.all([
        client.abilities({ signal }),
        role === 'admin' ? client.resources.list({ signal }) : null,
      ]);
      const definitions = whole ?? abilities.map(({ definition }) => definition);
      const isLocalized = definitions.some(({ fields }) => fields.some((field) => field.localized));
      return {
        abilities,
        definitions,
        locales: isLocalized ? await client.schema.locales.list({ signal }) : [],
      };
    },
  });
}

/** Reads the definitions again. Records read under the old ones are not asked for again. */
export function useSchemaReload(): () => Promise<void> {
  const queryClient = useQueryClient();
  return async () => {
    await queryClient.invalidateQueries({ queryKey: recordsKey, refetchType: 'none' });
    await queryClient.invalidateQueries({ queryKey: schemaKey });
    // Components hear of new data a moment later, and until then would read with the old names.
    await new Promise<void>((resolve) => notifyManager.schedule(resolve));
  };
}
