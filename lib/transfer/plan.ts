import type { Context } from '../records';
import type { Definition } from '../schema/definition';
import { identify } from '../schema/identify';
import { parseDefinition } from '../schema/parse';
import { type Mapping, propose } from './infer/definition';
import { destinationsOf } from './infer/destination';
import { matchColumns } from './infer/match';
import type { Table } from './infer/profile';
import { findRelations } from './infer/relations';
import type { ImportOptions } from './options';
import type { Source } from './source';

/** What to do with one table of the file. */
export interface TablePlan {
  table: Table;
  definition: Definition;
  isNew: boolean;
  mapping: Mapping;
}

export interface Plan {
  tables: TablePlan[];
  warnings: string[];
}

/** Decides where every table and column goes. It writes nothing. */
export async function planImport(
  context: Context,
  source: Source,
  tables: Table[],
  options: ImportOptions,
): Promise<Plan> {
  const warnings = [...source.warnings];
  const warn = (message: string): void => void warnings.push(message);
  const destinations = destinationsOf(tables, context.catalog.schema, options, warn);
  const relations = await findRelations(context, source, destinations, warn);

  const plans = destinations.map((destination): TablePlan => {
    const { table, existing } = destination;
    if (existing) {
      const inputs = context.rules.get(existing.uid)?.inputs ?? [];
      const mapping = matchColumns(destination, existing, inputs);
      return { table, definition: existing.definition, isNew: false, mapping };
    }
    const { definition, mapping } = propose(destination, relations, warn);
    if (options.mode) warn(`${definition.name} did not exist, so the import makes it.`);
    return { table, definition: identify(parseDefinition(definition)), isNew: true, mapping };
  });
  return { tables: plans, warnings };
}
