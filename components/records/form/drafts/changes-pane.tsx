import type { ReactNode } from 'react';
import type { Difference as Change } from '@/lib/client/drafts';
import { idOf, type Field } from '@/lib/core/schema/model';
import { client } from '../../../data/client';
import { fieldLabel } from '../../../data/labels';
import { shapeOf } from '../../../fields/base/controls';
import { Button } from '../../../ui/button';
import { Notice } from '../../../ui/notice';
import { LoadingState } from '../../../ui/states';
import { Difference } from '../../versions/difference';
import { Byline } from '../../versions/entries';
import type { Editing } from '../editing';

type Side = 'draft' | 'live';
const sides = [
  { side: 'live', heading: 'Published meanwhile', action: 'Keep published' },
  { side: 'draft', heading: 'In the draft', action: 'Keep draft' },
] as const;

function Conflict(props: { field: Field; change: Change; onKeep(side: Side): void }): ReactNode {
  const { field, change } = props;
  return sides.map(({ side, heading, action }) => (
    <div key={side} className="flex items-start gap-3 rounded-md border p-2.5">
      <div className="min-w-0 flex-1">
        <p className="text-xs text-muted">{heading}</p>
        <Difference shape={shapeOf(field)} before={change.base} after={change[side]} />
      </div>
      <Button
        small
        aria-label={`${action} ${fieldLabel(field)}`}
        onClick={() => props.onKeep(side)}
      >
        {action}
      </Button>
    </div>
  ));
}

/** How the draft differs from the published record. */
export function ChangesPane({ resource, form, draft, save }: Editing): ReactNode {
  if (!draft) return <LoadingState label="Loading the changes…" />;
  const drafts = client.drafts(resource.name);
  const keep = (field: Field, side: Side): void =>
    void save({
      done: `Settled ${fieldLabel(field)} of`,
      failed: 'Not settled',
      async call({ data, etag }) {
        await drafts.resolve(idOf(data), { [field.name]: side }, { ifMatch: etag });
        return drafts.get(idOf(data));
      },
    });
  return (
    <div tabIndex={0} className="flex flex-1 flex-col gap-4 overflow-y-auto p-5 -outline-offset-2">
      <div>
        <h2 className="font-semibold">Changes from the published version</h2>
        {draft.updatedAt && draft.updatedBy && (
          <Byline at={draft.updatedAt} actor={draft.updatedBy} />
        )}
      </div>
      {form.dirty && <Notice tone="info">What you have not saved yet is not shown here.</Notice>}
      {draft.changes.length === 0 && <p className="text-muted">The draft changes nothing.</p>}
      {resource.fields.map((field) => {
        const change = draft.changes.find((each) => each.field === field.name);
        return (
          change && (
            <div key={field.uid} className="flex flex-col gap-1.5">
              <h3 className="text-muted">{fieldLabel(field)}</h3>
              {change.conflict ? (
                <Conflict field={field} change={change} onKeep={(side) => keep(field, side)} />
              ) : (
                <Difference shape={shapeOf(field)} before={change.live} after={change.draft} />
              )}
            </div>
          )
        );
      })}
    </div>
  );
}
