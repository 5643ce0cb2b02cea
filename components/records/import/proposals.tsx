import { type ReactNode, useEffect } from 'react';
import type { ImportProposal } from '@/lib/client/import';
import { own } from '@/lib/core/json/value';
import { CheckRow } from '../../ui/inputs';
import {
  columnChoices,
  type Draft,
  type Edit,
  tableChoices,
  withColumn,
  withReading,
} from './draft';
import type { PreviewState } from './use-preview';

const keyOf = ({ table, column, choices }: ImportProposal): string =>
  JSON.stringify([table, column, Object.keys(choices)]);

function isChosen(draft: Draft, { table, column, choices }: ImportProposal): boolean {
  const chosen: Record<string, unknown> = {
    ...(column === undefined ? tableChoices(draft, table) : columnChoices(draft, table, column)),
  };
  return Object.entries(choices).every(
    ([name, value]) => String(own(chosen, name)) === String(value),
  );
}

function withProposal(
  draft: Draft,
  { table, column, choices }: ImportProposal,
  isOn: boolean,
): Draft {
  const change = isOn
    ? choices
    : Object.fromEntries(Object.keys(choices).map((name) => [name, undefined]));
  return column === undefined
    ? withReading(draft, table, change)
    : withColumn(draft, table, column, change);
}

function newIn({ proposed = [] }: Draft, proposals: ImportProposal[]): ImportProposal[] {
  const known = new Set(proposed.map(keyOf));
  return proposals.filter((each) => !known.has(keyOf(each)));
}

function withProposals(draft: Draft, proposals: ImportProposal[]): Draft {
  // A table's proposal can rename its columns, and the next preview proposes for the new names.
  const ofTables = proposals.filter(({ column }) => column === undefined);
  return newIn(
    draft,
    ofTables.length > 0 && newIn(draft, ofTables).length > 0 ? ofTables : proposals,
  ).reduce(
    (next, proposal) =>
      withProposal({ ...next, proposed: [...(next.proposed ?? []), proposal] }, proposal, true),
    draft,
  );
}

/** Applies each proposal of a fresh preview once. True while some are still to be applied. */
export function useProposals(
  { plan, isBusy, error }: PreviewState,
  draft: Draft,
  edit: Edit,
): boolean {
  const proposals = plan && !isBusy && !error ? plan.proposals : null;
  const hasNew = proposals !== null && newIn(draft, proposals).length > 0;
  useEffect(() => {
    if (hasNew) edit((now) => withProposals(now, proposals));
  }, [hasNew, proposals, edit]);
  return hasNew;
}

/** The better readings that were applied, each of which can be undone. */
export function Proposals({ draft, edit }: { draft: Draft; edit: Edit }): ReactNode {
  const { proposed = [] } = draft;
  if (proposed.length === 0) return null;
  return (
    <section aria-label="Suggestions" className="rounded-lg border">
      <h2 className="border-b px-3 py-2.5 font-semibold">Suggestions</h2>
      <div className="grid gap-x-6 gap-y-2.5 p-3 sm:grid-cols-2">
        {proposed.map((proposal) => (
          <CheckRow
            key={keyOf(proposal)}
            label={proposal.label}
            hint={[proposal.table, proposal.column].filter(Boolean).join(', column ')}
            checked={isChosen(draft, proposal)}
            onChange={(isOn) => edit((now) => withProposal(now, proposal, isOn))}
          />
        ))}
      </div>
    </section>
  );
}
