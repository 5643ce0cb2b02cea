import { useMutation } from '@tanstack/react-query';
import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { client } from '../../data/client';
import { useSchema, useSchemaReload } from '../../data/schema';
import { paths } from '../../data/paths';
import { Badge } from '../../ui/badge';
import { Button } from '../../ui/button';
import { ErrorNotice } from '../../ui/notice';
import { useToast } from '../../ui/toast';
import { listed } from '../../ui/wording';
import { blog } from './blog';
import { installTemplate } from './install';
import { shop } from './shop';
import { taskList } from './tasks';
import { teamBoards } from './teams';
import type { Template } from './template';

export function TemplateCards(): ReactNode {
  const schema = useSchema();
  const router = useRouter();
  const toast = useToast();
  const reloadSchema = useSchemaReload();
  const install = useMutation({
    mutationFn: (template: Template) => installTemplate(client, template, location.origin),
    async onSuccess(_, { title, opens }) {
      await reloadSchema();
      toast(`Added the ${title} template`);
      router.push(paths.records(opens));
    },
    onError: reloadSchema,
  });
  const working = install.isPending || install.isSuccess ? install.variables : undefined;

  return (
    <>
      <ErrorNotice error={install.error} />
      <ul className="grid gap-3 md:grid-cols-2">
        {[blog, shop, taskList, teamBoards].map((template) => {
          const { title, text, icon: Icon } = template;
          const names = template.resources('').map(({ definition }) => definition.name);
          const taken = working === template ? [] : names.filter((name) => schema.find(name));
          return (
            <li key={title} className="flex flex-col gap-3 rounded-lg border p-4">
              <div>
                <h3 className="flex items-center gap-2 font-semibold">
                  <Icon className="text-accent-ink" />
                  {title}
                </h3>
                <p className="mt-1 text-muted">{text}</p>
              </div>
              <div className="mb-auto flex flex-wrap gap-1">
                {names.map((name) => (
                  <Badge key={name} tone="record">
                    {name}
                  </Badge>
                ))}
              </div>
              {taken.length > 0 ? (
                <p className="text-xs text-muted">You already have {listed(taken)}.</p>
              ) : (
                <Button
                  busy={working === template}
                  disabled={working !== undefined && working !== template}
                  onClick={() => install.mutate(template)}
                >
                  Use the {title} template
                </Button>
              )}
            </li>
          );
        })}
      </ul>
    </>
  );
}
