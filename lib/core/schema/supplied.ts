import type { DefinitionInput } from './definition';

/** The `source` of the resources that an adapter finds in its own storage. */
export const adapterSource = (adapter: string | undefined): string => `the adapter ${adapter}`;

/** Its storage has a schema of its own, so Snapline makes no table or index for it. */
export const isSupplied = ({ adapter, source }: DefinitionInput): boolean =>
  adapter !== undefined && source === adapterSource(adapter);
