import type { ReactNode } from 'react';
import { type Json, own } from '@/lib/core/json/value';
import type { Field } from '@/lib/core/schema/model';
import { isComputed } from '@/lib/core/schema/sources';
import { generationLabel } from '../../data/labels';
import { controlsOf } from '../../fields';
import { type Shape, shapeOf, textDraft } from '../../fields/base/controls';
import { UnreadablePicker } from '../../fields/base/unreadable';
import { ValueEditor } from '../../fields/value';
import { ReadOnlyValue, WholeValue } from '../../fields/whole-value';
import { Button } from '../../ui/button';
import { FormRow } from '../../ui/form-row';
import { Input } from '../../ui/inputs';
import type { RecordForm } from './use-record-form';
import { originalOf } from '@/lib/core/schema/locales/translations';

function noteFor(field: Field, form: RecordForm): string | undefined {
  const { generatedFrom, required } = field.definition;
  const how = originalOf(field).definition.generatedFrom;
  if (field.system) return 'Generated if left empty';
  if (generatedFrom && isComputed(field.definition)) return generationLabel(how ?? generatedFrom);
  if (generatedFrom && form.isWritable(field))
    return `${generationLabel(how ?? generatedFrom)} if left empty`;
  if (!form.isWritable(field)) return 'Read only';
  if (form.isFilledIn(field)) return 'Filled in if left empty';
  return required ? 'Required' : undefined;
}

function TheirValue(props: { shape: Shape; value: Json; onTake(): void }): ReactNode {
  const { shape, value } = props;
  return (
    <div className="flex items-start gap-2 rounded-md bg-warning-soft py-1 pr-1 pl-2.5">
      <span className="py-1 font-medium text-warning-ink">Theirs</span>
      <div className="min-w-0 flex-1 py-1">
        <WholeValue shape={shape} value={value} />
      </div>
      <Button small aria-label={`Use theirs for ${shape.label}`} onClick={props.onTake}>
        Use theirs
      </Button>
    </div>
  );
}

interface FieldRowProps {
  field: Field;
  form: RecordForm;
  /** The language of a localized value, for spelling checks and screen readers. */
  lang?: string;
}

export function FieldRow({ field, form, lang }: FieldRowProps): ReactNode {
  const shape = shapeOf(field);
  const { type, description, generatedFrom } = field.definition;
  const isContested = form.conflict?.some(({ uid }) => uid === field.uid) && form.isEdited(field);
  return (
    <FormRow
      label={shape.label}
      icon={controlsOf(type).icon}
      note={noteFor(field, form)}
      hint={description}
      error={form.problemWith(field.name)}
    >
      {(links) =>
        field.definition.unreadableTarget ? (
          <UnreadablePicker id={links.id} value={own(form.preview, field.name) ?? null} />
        ) : isComputed(field.definition) ? (
          <Input
            {...links}
            readOnly
            className="bg-canvas text-muted"
            value={textDraft(own(form.preview, field.name) ?? null)}
          />
        ) : !form.isWritable(field) ? (
          <ReadOnlyValue
            shape={shape}
            links={links}
            value={own(form.preview, field.name) ?? null}
          />
        ) : (
          <div lang={lang} className="flex flex-col gap-1.5" onBlur={() => form.leave(field)}>
            <ValueEditor
              shape={
                generatedFrom
                  ? { ...shape, placeholder: textDraft(own(form.preview, field.name) ?? null) }
                  : shape
              }
              links={links}
              draft={form.draftOf(field)}
              problems={field.structure && form.problemsWithin(field)}
              onChange={(draft) => form.edit(field, draft)}
            />
            {isContested && form.base && (
              <TheirValue
                shape={shape}
                value={own(form.base.data, field.name) ?? null}
                onTake={() => form.revert(field)}
              />
            )}
          </div>
        )
      }
    </FormRow>
  );
}
