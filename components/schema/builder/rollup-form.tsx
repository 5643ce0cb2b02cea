import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Json } from '@/lib/core/json/value';
import type { Rollup, RollupFunction } from '@/lib/core/schema/definition';
import { idOf, type Key, type Relation } from '@/lib/core/schema/model';
import { client } from '../../data/client';
import { keyOf } from '../../data/records';
import { draftGroup, readGroup } from '../../records/filters/group-draft';
import { GroupEditor } from '../../records/filters/group-editor';
import { Button } from '../../ui/button';
import { useDebounced } from '../../ui/use-debounced';
import type { FieldProps } from './field-settings';
import { PreviewValue, RecordPreview } from './record-preview';
import {
  fieldsFor,
  filtersOf,
  relationOf,
  type RollupDraft,
  rollupRelations,
  settled,
  toRollup,
} from './rollup-draft';
import { ProblemAt, SelectRow, useProblem } from './rows';

const functionChoices: { value: RollupFunction; label: string }[] = [
  { value: 'count', label: 'Count' },
  { value: 'sum', label: 'Sum' },
  { value: 'avg', label: 'Average' },
  { value: 'min', label: 'Least' },
  { value: 'max', label: 'Greatest' },
];

/** The rollup is not saved yet, so this asks for the same figure of the related records. */
async function figureOf(
  relation: Relation,
  rollup: Rollup,
  id: Key,
  signal: AbortSignal,
): Promise<Json> {
  const { target, link, forward } = relation;
  const { function: fn, field } = rollup;
  const back = [...target.relations.values()].find(
    (each) => each.link === link && each.forward !== forward,
  );
  const filled = field ? { [field]: { $null: false } } : {};
  const where = { $and: [{ [`${back?.name}.id`]: id }, rollup.where ?? {}, filled] };
  const query = { where, ...(fn !== 'count' && { [fn]: [field] }) };
  const [group] = (await client.records(target.name).aggregate(query, { signal })).data;
  if (fn === 'count') return group?.count ?? 0;
  // The function is chosen at run time, so the client cannot type its member.
  const figures = group as Partial<Record<RollupFunction, Record<string, Json>>> | undefined;
  return figures?.[fn]?.[field ?? ''] ?? (fn === 'sum' ? 0 : null);
}

function Figure({
  relation,
  rollup,
  id,
}: {
  relation: Relation;
  rollup: Rollup;
  id: Key;
}): ReactNode {
  const asked = JSON.stringify(rollup);
  const figure = useQuery({
    queryKey: keyOf(relation.source, 'rollup', id, asked),
    enabled: useDebounced(asked) === asked,
    queryFn: ({ signal }) => figureOf(relation, rollup, id, signal),
  });
  if (figure.error) return <span className="text-danger-ink">{figure.error.message}</span>;
  return figure.data === undefined ? (
    <span className="text-muted">…</span>
  ) : (
    <PreviewValue value={figure.data} />
  );
}

interface FilterProps {
  relation: Relation;
  rollup: RollupDraft;
  showsProblems: boolean;
  onChange(change: Partial<RollupDraft>): void;
}

function RollupFilter({
  relation: { target },
  rollup,
  showsProblems,
  onChange,
}: FilterProps): ReactNode {
  const stored = filtersOf(target, rollup.where);
  const group = rollup.group ?? (stored && draftGroup(target, stored));
  return (
    <div role="group" aria-label="Only records that match" className="flex flex-col gap-2">
      <span className="font-medium">Only records that match</span>
      {group ? (
        <GroupEditor
          resource={target}
          group={showsProblems ? readGroup(target, group).checked : group}
          trail={[]}
          onChange={(next) => onChange({ group: next })}
        />
      ) : (
        <div className="flex items-start gap-2">
          <code className="flex-1 font-mono text-xs break-all">{JSON.stringify(rollup.where)}</code>
          <Button small onClick={() => onChange({ where: undefined })}>
            Remove filter
          </Button>
        </div>
      )}
    </div>
  );
}

export function RollupForm(props: FieldProps & { rollup: RollupDraft }): ReactNode {
  const { rollup, context, onChange } = props;
  const path = `${props.path}.rollup`;
  const showsProblems = useProblem(`${path}.where`) !== undefined;
  const relation = relationOf(rollup, context);
  const relations = [...new Set([...rollupRelations(context), ...(relation ? [relation] : [])])];
  if (!relation) {
    return (
      <div>
        <p className="text-muted">
          A rollup counts or adds up related records. First save a relation that leads to this
          resource, such as from its orders or comments.
        </p>
        <ProblemAt path={`${path}.relation`} />
      </div>
    );
  }
  const set = (change: Partial<RollupDraft>): void =>
    onChange(settled({ ...rollup, ...change }, context));
  const fields = fieldsFor(rollup.function, relation.target).map(({ name }) => ({
    value: name,
    label: name,
  }));
  const complete = toRollup(rollup, context);

  return (
    <>
      <div className="grid gap-4 sm:grid-cols-3">
        <SelectRow
          label="Related records"
          path={`${path}.relation`}
          value={relation.name}
          choices={relations.map(({ name }) => ({ value: name, label: name }))}
          onChange={(name) => set({ relation: name, where: undefined, group: undefined })}
        />
        <SelectRow
          label="Function"
          path={`${path}.function`}
          value={rollup.function}
          choices={functionChoices}
          onChange={(fn) => set({ function: fn, field: fn === 'count' ? undefined : rollup.field })}
        />
        <SelectRow
          label="Of field"
          path={`${path}.field`}
          value={rollup.field ?? ''}
          choices={
            rollup.function === 'count' ? [{ value: '', label: 'Every record' }, ...fields] : fields
          }
          onChange={(field) => set({ field: field || undefined })}
        />
      </div>
      <RollupFilter
        relation={relation}
        rollup={rollup}
        showsProblems={showsProblems}
        onChange={set}
      />
      <ProblemAt path={`${path}.where`} />
      {complete && (complete.field || complete.function === 'count') && (
        <RecordPreview
          resource={relation.source}
          columns={[
            {
              heading: 'Result',
              className: 'font-medium',
              cell: (row) => <Figure relation={relation} rollup={complete} id={idOf(row)} />,
            },
          ]}
        />
      )}
    </>
  );
}
