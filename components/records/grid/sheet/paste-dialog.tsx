import { type ReactNode, useState } from 'react';
import { fieldLabel } from '../../../data/labels';
import { Button } from '../../../ui/button';
import { ConfirmDialog, Dialog } from '../../../ui/dialog';
import { FormRow } from '../../../ui/form-row';
import { Input, Select } from '../../../ui/inputs';
import { ErrorNotice, Notice } from '../../../ui/notice';
import { counted, formatCount, listed } from '../../../ui/wording';
import type { Misfit, Paste, Plan } from './plan';

const mostMisfitsShown = 20;
const sampleRows = 3;
const ways: Record<string, string> = {
  point: 'Decimal point',
  comma: 'Decimal comma',
  dmy: 'Day first',
  mdy: 'Month first',
};

export interface Preview {
  paste?: Paste;
  plan?: Plan;
  error?: Error;
}

interface PasteDialogProps extends Preview {
  busy: boolean;
  onChange(paste: Paste): void;
  onConfirm(paste: Paste, plan: Plan): void;
  onClose(): void;
}

function Sample({ table, fields }: Paste): ReactNode {
  const shown = fields.slice(0, table[0]?.length);
  return (
    <div
      role="group"
      aria-label="The first rows"
      tabIndex={0}
      className="shrink-0 overflow-x-auto rounded-lg border"
    >
      <table className="w-full text-left whitespace-nowrap">
        <thead className="bg-canvas text-xs text-muted">
          <tr>
            {shown.map((field) => (
              <th key={field.uid} scope="col" className="px-2.5 py-1.5 font-medium">
                {fieldLabel(field)}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {table.slice(0, sampleRows).map((cells, row) => (
            <tr key={row} className="border-t">
              {shown.map((field, column) => (
                <td key={field.uid} dir="auto" className="max-w-48 truncate px-2.5 py-1.5">
                  {cells[column]?.text}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

/** The cells of one column that have the same text and the same fault are corrected together. */
function alike({ table }: Paste, misfits: Misfit[]): [string, Misfit[]][] {
  const keyOf = ({ row, column, message }: Misfit): string =>
    JSON.stringify([column, table[row]?.[column]?.text, message]);
  const groups = new Map<string, Misfit[]>();
  for (const misfit of misfits)
    groups.set(keyOf(misfit), [...(groups.get(keyOf(misfit)) ?? []), misfit]);
  return [...groups];
}

function Review(props: PasteDialogProps & { paste: Paste; plan: Plan }): ReactNode {
  const { paste, plan, onChange } = props;
  const [typed, setTyped] = useState(new Map<string, string>());
  const groups = alike(paste, plan.misfits);
  const isCorrected = groups.some(([key]) => typed.has(key));
  const check = (chosen = paste.chosen): void => {
    const table = paste.table.map((cells) => [...cells]);
    for (const [key, misfits] of groups) {
      const text = typed.get(key);
      if (text === undefined) continue;
      for (const { row, column } of misfits) table[row]?.splice(column, 1, { text });
    }
    setTyped(new Map());
    onChange({ ...paste, table, chosen });
  };

  const added = plan.changes.filter(({ record }) => !record).length;
  const changed = plan.changes.length - added;
  const unfit = new Set(plan.misfits.map(({ row }) => row)).size;
  const effects = [
    changed > 0 && `changes ${counted(changed, 'record')}`,
    added > 0 && `adds ${counted(added, 'record')}`,
  ].filter((effect) => effect !== false);
  const action = `${paste.verb} ${unfit > 0 && plan.changes.length > 0 ? 'only ' : ''}${counted(plan.changes.length, 'row')}`;

  return (
    <ConfirmDialog
      wide
      title={`${paste.verb} ${counted(paste.table.length, 'row')}?`}
      confirm={isCorrected ? 'Check again' : action}
      tone="primary"
      busy={props.busy}
      disabled={!isCorrected && plan.changes.length === 0}
      error={props.error}
      onConfirm={() => (isCorrected ? check() : props.onConfirm(paste, plan))}
      onClose={props.onClose}
    >
      <p className="text-muted">
        Nothing has been written yet. {effects.length > 0 && `This ${listed(effects)}.`}
      </p>
      {paste.verb === 'Paste' && <Sample {...paste} />}
      {plan.notes.map((note) => (
        <Notice key={note} tone="warning">
          {note}
        </Notice>
      ))}
      {plan.doubts.map(({ about, text, readings }) => (
        <FormRow key={about} label={`Read “${text}” as`}>
          {(links) => (
            <Select<string>
              {...links}
              value={plan.spelling[about]}
              choices={Object.entries(readings).map(([value, reading]) => ({
                value,
                label: `${ways[value]}: ${reading}`,
              }))}
              onChange={(way) => check({ ...paste.chosen, [about]: way })}
            />
          )}
        </FormRow>
      ))}
      {unfit > 0 && (
        <Notice tone="danger">
          {counted(unfit, 'row')} {unfit === 1 ? 'does' : 'do'} not fit, and will be left out unless
          corrected.
        </Notice>
      )}
      {groups.slice(0, mostMisfitsShown).map(([key, [first, ...others]]) => {
        if (!first) return null;
        const cell = paste.table[first.row]?.[first.column];
        const more = others.length > 0 ? ` and ${formatCount(others.length)} more` : '';
        const place = `Row ${first.row + 1}${more}`;
        const field = paste.fields[first.column];
        if (!cell || !field) {
          return (
            <p key={key}>
              <span className="font-medium">{place}:</span> {first.message}
            </p>
          );
        }
        return (
          <FormRow key={key} label={`${place}, ${fieldLabel(field)}`} error={first.message}>
            {(links) => (
              <Input
                {...links}
                value={typed.get(key) ?? cell.text}
                onChange={({ target }) => setTyped(new Map(typed).set(key, target.value))}
                onKeyDown={(event) => event.key === 'Enter' && check()}
              />
            )}
          </FormRow>
        );
      })}
      {groups.length > mostMisfitsShown && (
        <p className="text-muted">And {formatCount(groups.length - mostMisfitsShown)} more.</p>
      )}
    </ConfirmDialog>
  );
}

/** Shows what a paste would do, and lets its cells be corrected. */
export function PasteDialog(props: PasteDialogProps): ReactNode {
  const { paste, plan, error = null, onClose } = props;
  if (paste && plan) return <Review {...props} paste={paste} plan={plan} />;
  return (
    <Dialog
      title="Nothing was written"
      onClose={onClose}
      actions={<Button onClick={onClose}>Close</Button>}
    >
      <ErrorNotice error={error} />
    </Dialog>
  );
}
