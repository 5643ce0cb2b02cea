import type { ReactNode } from 'react';
import { CheckRow } from '../../ui/inputs';
import type { ResourceDraft } from './draft';
import { type PartProps, TextRow } from './rows';

export function DraftsRows({ part, onChange }: Omit<PartProps<ResourceDraft>, 'path'>): ReactNode {
  return (
    <>
      <CheckRow
        label="Save changes as drafts"
        hint="A record can be worked on while everyone else gets its published version."
        checked={part.drafts === true}
        onChange={(on) => onChange({ drafts: on || undefined })}
      />
      {(part.drafts || part.previewUrl) && (
        <TextRow
          label="Preview URL"
          path="previewUrl"
          placeholder="https://example.com/preview/{id}"
          hint="Where your site shows a draft. A name in braces stands for that field's value. The token is added as ?token=."
          value={part.previewUrl ?? ''}
          onChange={(previewUrl) => onChange({ previewUrl })}
        />
      )}
    </>
  );
}
