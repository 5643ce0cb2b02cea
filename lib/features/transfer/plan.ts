import { quote } from '../../core/errors';
import type { Context } from '../../records';
import type { Definition, FieldInput } from '../../core/schema/definition';
import { identify } from '../../core/schema/identify';
import { parseDefinition } from '../../core/schema/parse';
import { type Mapping, propose } from './infer/definition';
import type { Destination } from './infer/destination';
import { chosenFold, type Fold, foldsOf } from './infer/fold';
import { matchColumns } from './infer/match';
import type { Table } from './infer/profile';
import { findRelations } from './infer/relations';
import type { ImportOptions } from './options';
import type { ImportDetail, Source, Warn } from './source';

/** What to do with one table of the file. */
export interface TablePlan {
  table: Table;
  definition: Definition;
  isNew: boolean;
  mapping: Mapping;
  /** The columns that no field of an existing resource takes. */
  unmatched: ImportDetail[];
  /** The ways in which this table could become a field of another. */
  foldable: Fold[];
  /** The tables that become fields of this one. */
  folded: Fold[];
}

const listField = ({ field, target }: Fold): FieldInput => ({
  name: field,
  type: 'relation',
  relations: { resource: target, type: 'many-to-many' },
});

/** Decides where every table and column goes. It writes nothing, and includes folded tables. */
export async function planImport(
  context: Context,
  source: Source,
  destinations: Destination[],
  options: ImportOptions,
  warn: Warn,
): Promise<TablePlan[]> {
  const relations = await findRelations(context, source, destinations, warn);
  const offers = new Map(
    destinations.map((each) => [each, foldsOf(each, destinations, relations)]),
  );
  const folds = [...offers].flatMap(([each, foldable]) => chosenFold(each, foldable) ?? []);
  for (const { table, into, field } of folds) {
    warn(`${quote(table.name)} became the many-to-many field ${field} of ${into.name}.`);
  }

  const { viewer } = await context.policy.about(
    destinations.flatMap((each) => each.existing ?? []),
  );
  return destinations.map((destination): TablePlan => {
    const { table, existing } = destination;
    const folded = folds.filter(({ into }) => into === destination);
    const common = { table, foldable: offers.get(destination) ?? [], folded };
    if (existing) {
      const matched = matchColumns(context, viewer(existing), destination, existing, {
        mode: options.mode,
        warn,
      });
      return { ...common, ...matched, definition: existing.definition, isNew: false };
    }
    const { definition: proposed, mapping } = propose(destination, relations, warn);
    if (options.mode) warn(`${proposed.name} did not exist, so the import makes it.`);
    const fields = [...proposed.fields, ...folded.map(listField)];
    const definition = identify(parseDefinition({ ...proposed, fields }));
    return { ...common, definition, isNew: true, mapping, unmatched: [] };
  });
}
