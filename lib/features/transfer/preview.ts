import { own } from '../../core/json/value';
import type { Context } from '../../records';
import type { Definition } from '../../core/schema/definition';
import { idKinds } from '../../core/schema/fields/id';
import { managesImports } from './access';
import type { Column } from './infer/profile';
import type { TablePlan } from './plan';
import type { Proposal, SourceRow } from './source';

export interface ColumnPreview {
  name: string;
  /** Null when no field takes the column; `problem` then says why. */
  field: string | null;
  type: string | null;
  relation?: string;
  filled: number;
  problem?: string;
}

export interface TablePreview {
  table: string;
  resource: string;
  exists: boolean;
  rows: number;
  definition?: Definition;
  columns: ColumnPreview[];
  sample: SourceRow[];
  foldable: { into: string; field: string; target: string }[];
}

export interface ImportPreview {
  tables: TablePreview[];
  warnings: string[];
  proposals: Proposal[];
}

function columnPreview(
  { definition, mapping, unmatched }: TablePlan,
  column: Column,
): ColumnPreview {
  const { name, filled } = column;
  const [, field = null] = mapping.findLast(([each]) => each === name) ?? [];
  const declared = definition.fields.find((each) => each.name === field);
  const systemTypes = {
    id: idKinds[definition.idType].looksLike,
    created_at: 'datetime',
    updated_at: 'datetime',
  };
  const type = declared?.type ?? own(systemTypes, field ?? '') ?? null;
  const problem = unmatched.find((each) => each.column === name)?.message;
  return { name, field, type, relation: declared?.relations?.resource, filled, problem };
}

export function previewOf({ caller }: Context, plans: TablePlan[]): TablePreview[] {
  return plans.map((plan) => ({
    table: plan.table.name,
    resource: plan.definition.name,
    exists: !plan.isNew,
    rows: plan.table.rowCount,
    ...(managesImports(caller) && { definition: plan.definition }),
    columns: [...plan.table.columns.values()].map((column) => columnPreview(plan, column)),
    sample: plan.table.sample,
    foldable: plan.foldable.map(({ into, field, target }) => ({ into: into.name, field, target })),
  }));
}
