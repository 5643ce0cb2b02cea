'use client';

import { useMutation } from '@tanstack/react-query';
import { useRouter } from 'next/navigation';
import { type ReactNode, useState } from 'react';
import { hasCode } from '@/lib/client';
import type { DefinitionInput } from '@/lib/core/schema/definition';
import type { Resource } from '@/lib/core/schema/model';
import { builtInResources } from '@/lib/core/schema/names';
import { client } from '../../data/client';
import { useStoredDraft } from '../../data/stored-draft';
import { useSchema, useSchemaReload } from '../../data/schema';
import { paths } from '../../data/paths';
import { WithResource } from '../../data/with-resource';
import { LoadingState } from '../../ui/states';
import { useToast } from '../../ui/toast';
import { CodeDefinition } from './code-definition';
import { DeleteSection } from './delete-section';
import { draftOf, type ResourceDraft } from './draft';
import { enumResolutions } from './enum-renames';
import { PlanDialog } from './plan-dialog';
import { ResourceForm } from './resource-form';
import { ResourceHeader } from './resource-header';

interface EditResourceProps {
  resource: Resource;
  /** Announces what was done and goes on to `next`. */
  onDone(message: string, next: string): void;
}

function EditResource({ resource, onDone }: EditResourceProps): ReactNode {
  const schema = useSchema();
  const reloadSchema = useSchemaReload();
  const storedDraft = useStoredDraft<ResourceDraft>(`resource.${resource.uid}`);
  const finish = (message: string, next: string): void => {
    storedDraft.forget();
    onDone(message, next);
  };

  const start = draftOf(resource, schema);
  const renames = enumResolutions(storedDraft.value?.fields, start.fields);
  const preview = useMutation({
    mutationFn: (definition: DefinitionInput) =>
      client.resources.previewUpdate(resource.name, { ...definition, resolutions: renames }),
    onError: (error) => hasCode(error, 'SCHEMA_CONFLICT') && reloadSchema(),
  });

  return (
    <>
      <ResourceHeader resource={resource} />
      <ResourceForm
        start={start}
        storedDraft={storedDraft}
        action="Review changes"
        busy={preview.isPending}
        error={preview.error}
        onEdit={preview.reset}
        onSubmit={preview.mutateAsync}
      >
        {!builtInResources.includes(resource.uid) && (
          <DeleteSection
            resource={resource}
            onDeleted={() => finish(`Deleted ${resource.name}`, paths.home)}
          />
        )}
      </ResourceForm>
      {preview.isSuccess && (
        <PlanDialog
          title={`Changes to ${resource.name}`}
          cancel="Keep editing"
          plan={preview.data}
          resolutions={renames}
          definitions={[preview.variables]}
          preview={(resolutions) =>
            client.resources.previewUpdate(resource.name, { ...preview.variables, resolutions })
          }
          save={async (resolutions, confirm) => {
            const change = { ...preview.variables, resolutions };
            const { name } = await client.resources.update(resource.name, change, { confirm });
            finish(`Saved ${name}`, paths.records(name));
          }}
          onClose={preview.reset}
        />
      )}
    </>
  );
}

export function EditResourceScreen(): ReactNode {
  const router = useRouter();
  const toast = useToast();
  const reloadSchema = useSchemaReload();
  // After a rename or a deletion the URL names a resource that is gone, until the next page is in.
  const [leaving, setLeaving] = useState(false);
  if (leaving) return <LoadingState label="Loading…" />;

  const onDone = (message: string, next: string): void => {
    setLeaving(true);
    toast(message);
    void reloadSchema().then(() => router.replace(next));
  };
  return (
    <WithResource>
      {(resource) =>
        resource.definition.source === undefined ? (
          <EditResource key={resource.uid} resource={resource} onDone={onDone} />
        ) : (
          <>
            <ResourceHeader resource={resource} />
            <CodeDefinition resource={resource} />
          </>
        )
      }
    </WithResource>
  );
}
