'use client';

import { useMutation } from '@tanstack/react-query';
import { Table2 } from 'lucide-react';
import { useRouter } from 'next/navigation';
import { type ReactNode, useState } from 'react';
import { hasCode } from '@/lib/client';
import type { DefinitionInput } from '@/lib/schema/definition';
import type { Resource } from '@/lib/schema/model';
import { builtInResources } from '@/lib/schema/names';
import { client } from '../data/client';
import { useKept } from '../data/kept';
import { resourceLabel } from '../data/labels';
import { useSchema, useSchemaReload } from '../data/schema';
import { paths } from '../shell/paths';
import { ScreenHeader, WithResource } from '../shell/screen';
import { ButtonLink } from '../ui/button';
import { LoadingState } from '../ui/states';
import { useToast } from '../ui/toast';
import { DeleteSection } from './delete-section';
import { draftOf, type ResourceDraft } from './draft';
import { PlanDialog } from './plan-dialog';
import { ResourceForm } from './resource-form';

interface EditResourceProps {
  resource: Resource;
  /** Announces what was done and goes on to `next`. */
  onDone(message: string, next: string): void;
}

function EditResource({ resource, onDone }: EditResourceProps): ReactNode {
  const schema = useSchema();
  const reloadSchema = useSchemaReload();
  const kept = useKept<ResourceDraft>(`resource.${resource.uid}`);
  const finish = (message: string, next: string): void => {
    kept.forget();
    onDone(message, next);
  };

  const preview = useMutation({
    mutationFn: (definition: DefinitionInput) =>
      client.resources.previewUpdate(resource.name, definition),
    onError: (error) => hasCode(error, 'SCHEMA_CONFLICT') && reloadSchema(),
  });

  return (
    <>
      <ScreenHeader title={`Edit ${resourceLabel(resource)}`}>
        <ButtonLink href={paths.records(resource.name)} prefetch={false} icon={Table2}>
          Records
        </ButtonLink>
      </ScreenHeader>
      <ResourceForm
        start={draftOf(resource, schema)}
        kept={kept}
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
          resource={resource}
          definition={preview.variables}
          plan={preview.data}
          onSaved={({ name }) => finish(`Saved ${name}`, paths.records(name))}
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
      {(resource) => <EditResource key={resource.uid} resource={resource} onDone={onDone} />}
    </WithResource>
  );
}
