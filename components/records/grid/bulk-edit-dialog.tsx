import { useMutation } from '@tanstack/react-query';
import { Plus, X } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { type Json, sameJson } from '@/lib/core/json/value';
import { type Field, isUnique, type Key, type Resource, type Row } from '@/lib/core/schema/model';
import { type Rights } from '../../data/abilities';
import { useWorkingClient } from '../../data/drafts';
import { fieldLabel } from '../../data/labels';
import { useWriteToast } from '../../data/undo';
import { controlsOf, toDraft } from '../../fields';
import { shapeOf } from '../../fields/base/controls';
import { ValueEditor } from '../../fields/value';
import { editsOf, reviewEdits } from '../form/edits';
import { Button, IconButton } from '../../ui/button';
import { ConfirmDialog, ConfirmDiscard } from '../../ui/dialog';
import { FormRow } from '../../ui/form-row';
import { Select } from '../../ui/inputs';
import { counted } from '../../ui/wording';
import { useDestination } from './sheet/use-destination';
import { writeChanges } from './sheet/writes';
import type { Matching } from './use-selection';

/** The fields in which several records can hold one value, and no upload has to be waited for. */
export function bulkFields(resource: Resource, rights: Rights): Field[] {
  return resource.fields.filter(
    (field) =>
      rights.mayWrite(field, 'update') &&
      !isUnique(field) &&
      field.storage !== 'children' &&
      !controlsOf(field.definition.type).needsForm,
  );
}

interface Assignment {
  field: Field;
  draft: Json;
}

const blank = (field: Field): Assignment => ({ field, draft: toDraft(null, shapeOf(field)) });

interface BulkEditProps {
  resource: Resource;
  fields: Field[];
  /** The ids, or a filter where they are too many to list. */
  of: Key[] | Matching;
  onSaved(): void;
  onClose(): void;
}

export function BulkEditDialog({
  resource,
  fields,
  of,
  onSaved,
  onClose,
}: BulkEditProps): ReactNode {
  const [rows, setRows] = useState(() => fields.slice(0, 1).map(blank));
  const [checked, setChecked] = useState(false);
  const [leaving, setLeaving] = useState(false);
  const isBlank = rows.every(({ field, draft }) => sameJson(draft, blank(field).draft));
  const records = useWorkingClient(resource);
  const to = useDestination(resource);
  const written = useWriteToast();
  const review = reviewEdits(resource, editsOf(rows), {});
  const unused = fields.filter((field) => !rows.some((row) => row.field === field));
  const what = counted(Array.isArray(of) ? of.length : of.max, 'record');

  const saving = useMutation({
    async mutationFn(values: Row) {
      if (!Array.isArray(of)) return { count: (await records.updateWhere(of, values)).affected };
      const changes = of.map((id) => ({ record: { id }, values }));
      return { count: of.length, undo: await writeChanges(to, changes) };
    },
    onSuccess({ count, undo }) {
      written(`Changed ${counted(count, 'record')}${to.drafts ? ' as drafts' : ''}`, undo);
      onSaved();
    },
  });
  const save = (): void => {
    setChecked(true);
    if (!rows.some(({ field }) => review.problems.has(field.name))) saving.mutate(review.changes);
  };

  return (
    <ConfirmDialog
      wide
      title={`Edit ${what}`}
      confirm={`Change ${what}`}
      tone="primary"
      busy={saving.isPending}
      error={saving.error}
      onConfirm={save}
      onClose={() => (isBlank ? onClose() : setLeaving(true))}
    >
      <p className="text-muted">
        Each record gets these values. An empty value clears its field.
        {!Array.isArray(of) && ' The grid cannot undo a change to so many.'}
      </p>
      {rows.map(({ field, draft }, position) => (
        <div
          key={position}
          role="group"
          aria-label={`Change ${position + 1}`}
          className="grid grid-cols-[1fr_auto] items-start gap-2 sm:grid-cols-[11rem_1fr_auto]"
        >
          <FormRow label="Field" className="max-sm:col-span-full">
            {(links) => (
              <Select
                {...links}
                value={field.uid}
                choices={fields
                  .filter((each) => each === field || unused.includes(each))
                  .map((each) => ({ value: each.uid, label: fieldLabel(each) }))}
                onChange={(uid) =>
                  setRows(
                    rows.with(position, blank(fields.find((each) => each.uid === uid) ?? field)),
                  )
                }
              />
            )}
          </FormRow>
          <FormRow
            key={field.uid}
            label="New value"
            error={checked ? review.problems.get(field.name) : undefined}
          >
            {(links) => (
              <ValueEditor
                shape={shapeOf(field)}
                links={links}
                draft={draft}
                onChange={(next) => setRows(rows.with(position, { field, draft: next }))}
              />
            )}
          </FormRow>
          <IconButton
            icon={X}
            label={`Leave ${fieldLabel(field)} as it is`}
            className="mt-7"
            disabled={rows.length === 1}
            onClick={() => setRows(rows.toSpliced(position, 1))}
          />
        </div>
      ))}
      {unused.length > 0 && (
        <Button
          small
          tone="quiet"
          icon={Plus}
          className="self-start"
          onClick={() => setRows([...rows, ...unused.slice(0, 1).map(blank)])}
        >
          Change another field
        </Button>
      )}
      {leaving && <ConfirmDiscard onConfirm={onClose} onClose={() => setLeaving(false)} />}
    </ConfirmDialog>
  );
}
