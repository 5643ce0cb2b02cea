import { KeyRound } from 'lucide-react';
import type { ReactNode } from 'react';
import { traitsOf } from '@/lib/core/schema/built-in';
import type { Resource } from '@/lib/core/schema/model';
import { MediaPreview } from '../../fields/media/preview';
import { useIsAdmin } from '../../data/session';
import { FormRow } from '../../ui/form-row';
import { Input } from '../../ui/inputs';
import { ArrangedFields } from './arranged-fields';
import { FieldRow } from './field-row';
import type { RecordForm } from './use-record-form';
import { LanguageBar, useLanguagePair } from './languages/language-bar';
import { LocalizedRow } from './languages/localized-row';

function PasswordRow({ form }: { form: RecordForm }): ReactNode {
  const hint = form.base
    ? 'Leave it empty to keep the present password.'
    : 'Without one, they sign in after a password reset or through a provider.';
  return (
    <FormRow label="password" icon={KeyRound} hint={hint} error={form.problemWith('password')}>
      {(links) => (
        <Input
          {...links}
          type="password"
          autoComplete="new-password"
          value={form.password}
          onChange={(event) => form.setPassword(event.target.value)}
        />
      )}
    </FormRow>
  );
}

export function RecordFields(props: { resource: Resource; form: RecordForm }): ReactNode {
  const { resource, form } = props;
  const { fields } = form;
  const isAdmin = useIsAdmin();
  const pair = useLanguagePair(resource);
  return (
    <>
      {traitsOf(resource).holdsFiles && form.base && <MediaPreview record={form.base.data} />}
      <LanguageBar pair={pair} form={form} />
      <ArrangedFields resource={resource} form={form}>
        {(field) =>
          field.languages ? (
            <LocalizedRow field={field} form={form} pair={pair} />
          ) : (
            <FieldRow field={field} form={form} />
          )
        }
      </ArrangedFields>
      {traitsOf(resource).takesPassword && isAdmin && <PasswordRow form={form} />}
      {fields.length === 0 && <p className="text-muted">This resource has no fields to fill in.</p>}
    </>
  );
}
