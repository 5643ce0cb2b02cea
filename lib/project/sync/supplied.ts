import { adapterSource } from '../../core/schema/supplied';
import type { AdapterRegistry } from '../../storage/registry';
import { requireOneSourceEach } from '../models/compile';
import type { Declaration } from '../models/declaration';

/** All that code says about the schema. */
export interface Declared {
  declarations: Declaration[];
  /** The sources that are adapters with a schema of their own. What they no longer find is gone. */
  suppliers: string[];
  /** Roles that must exist, besides those that the declarations name. */
  roles?: string[];
}

/** The declarations of models, and the definitions that adapters find in their storage. */
export async function withSupplied(
  ofModels: Declaration[],
  adapters: AdapterRegistry,
): Promise<Declared> {
  const supplied = (await adapters.definitions()).map((input): Declaration => ({
    source: adapterSource(input.adapter),
    input,
    extent: 'whole',
  }));
  const declarations = [...supplied, ...ofModels];
  requireOneSourceEach(declarations);
  const suppliers = adapters.names
    .filter((name) => adapters.named(name)?.describe)
    .map(adapterSource);
  return { declarations, suppliers };
}
