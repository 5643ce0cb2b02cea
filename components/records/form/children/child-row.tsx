import { clsx } from 'clsx';
import { Undo2, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { own } from '@/lib/core/json/value';
import type { Field, Relation } from '@/lib/core/schema/model';
import { isComputed } from '@/lib/core/schema/sources';
import { useRights } from '../../../data/abilities';
import { recordLabel } from '../../../data/labels';
import { controlsOf } from '../../../fields';
import { shapeOf } from '../../../fields/base/controls';
import { problemsUnder } from '../../../fields/structure/problems';
import { ValueEditor } from '../../../fields/value';
import { ReadOnlyValue } from '../../../fields/whole-value';
import { IconButton } from '../../../ui/button';
import { FormRow } from '../../../ui/form-row';
import { draftOf, withEdit } from '../edits';
import { type ChildEdit, childFields, reviewChild } from './edits';

interface ChildRowProps {
  relation: Relation;
  child: ChildEdit;
  /** Such as `Lines 2`. */
  name: string;
  showsProblems: boolean;
  /** Children are saved through their parent, so they cannot change where it cannot. */
  readOnly: boolean;
  onChange(child: ChildEdit): void;
}

function widthOf(field: Field): string {
  const { numeric, needsForm } = controlsOf(field.definition.type);
  if (needsForm || field.type.structured || field.relation?.many) return 'basis-full';
  return numeric ? 'grow basis-20' : 'grow-3 basis-44';
}

export function ChildRow(props: ChildRowProps): ReactNode {
  const { relation, child, name, readOnly, onChange } = props;
  const { stored, edits } = child;
  const rights = useRights(relation.target);
  if (stored && child.removed) {
    return (
      <li className="flex items-center gap-2 py-1 pr-1 pl-3 text-muted">
        <span className="min-w-0 flex-1 truncate">
          <bdi className="line-through">{recordLabel(relation.target, stored)}</bdi> is deleted when
          you save.
        </span>
        <IconButton
          icon={Undo2}
          label={`Keep ${name}`}
          onClick={() => onChange({ key: child.key, stored, edits })}
        />
      </li>
    );
  }

  const { preview, problems } = reviewChild(relation, child, rights);
  const shown = props.showsProblems ? Object.fromEntries(problems) : {};
  const isWritable = (field: Field): boolean =>
    !readOnly &&
    !isComputed(field.definition) &&
    rights.mayWrite(field, stored ? 'update' : 'create');
  const draw = (field: Field): ReactNode => {
    const shape = shapeOf(field);
    const { '': problem, ...inner } = problemsUnder(shown, field.name);
    return (
      <FormRow key={field.uid} label={shape.label} error={problem} className={widthOf(field)}>
        {(links) =>
          isWritable(field) ? (
            <ValueEditor
              shape={shape}
              links={links}
              problems={inner}
              draft={draftOf(field, edits, stored)}
              onChange={(draft) =>
                onChange({ ...child, edits: withEdit(edits, field, draft, stored) })
              }
            />
          ) : (
            <ReadOnlyValue shape={shape} links={links} value={own(preview, field.name) ?? null} />
          )
        }
      </FormRow>
    );
  };
  const mayRemove = !readOnly && (!stored || rights.may('delete'));
  return (
    <li className={clsx('flex items-start gap-1 py-2.5 pl-3', mayRemove ? 'pr-1' : 'pr-3')}>
      <div role="group" aria-label={name} className="flex min-w-0 flex-1 flex-wrap gap-2">
        {childFields(relation, !stored).map(draw)}
      </div>
      {mayRemove && (
        <IconButton
          icon={X}
          label={`Remove ${name}`}
          className="mt-7"
          onClick={() => onChange({ ...child, removed: true })}
        />
      )}
    </li>
  );
}
