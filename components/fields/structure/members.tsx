import { createElement, type ReactNode } from 'react';
import type { Kind } from '@/lib/core/schema/model';
import { FieldError, FormRow } from '../../ui/form-row';
import { type InnerProblems, shapeOf } from '../base/controls';
import { type ItemDraft, type LookUp, memberDraft, withMember } from './draft';
import { problemsUnder } from './problems';

interface MembersProps {
  kind: Kind;
  item: ItemDraft;
  problems: InnerProblems;
  lookUp: LookUp;
  /** Takes a function, since an upload can end long after its editor was drawn. */
  onChange(change: (item: ItemDraft) => ItemDraft): void;
}

/** The fields of one object, each with its usual editor. */
export function Members({ kind, item, problems, lookUp, onChange }: MembersProps): ReactNode {
  const hasRow = (path: string): boolean =>
    kind.fields.some(({ name }) => name === path.split('.', 1)[0]);
  const others = Object.entries(problems).filter(([path]) => !hasRow(path));
  return (
    <div className="flex flex-col gap-3">
      {kind.fields.map((field) => {
        const { type, required, description } = field.definition;
        const [shape, controls] = [shapeOf(field), lookUp(type)];
        const { '': error, ...inner } = problemsUnder(problems, field.name);
        return (
          <FormRow
            key={field.uid}
            label={shape.label}
            icon={controls.icon}
            note={required ? 'Required' : undefined}
            hint={description}
            error={error}
          >
            {(links) =>
              createElement(controls.Editor, {
                shape,
                links,
                problems: inner,
                draft: memberDraft(item, field, lookUp),
                onChange: (draft) => onChange((now) => withMember(now, field, draft, lookUp)),
              })
            }
          </FormRow>
        );
      })}
      {kind.fields.length === 0 && <p className="text-muted">There is nothing to fill in.</p>}
      <FieldError>{others.map(([, message]) => message).join(' ')}</FieldError>
    </div>
  );
}
