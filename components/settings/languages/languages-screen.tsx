'use client';

import { useMutation, useQuery } from '@tanstack/react-query';
import { Languages, Plus } from 'lucide-react';
import Link from 'next/link';
import { type ReactNode, useState } from 'react';
import { detailsOf } from '@/lib/client';
import { sameJson } from '@/lib/core/json/value';
import type { Locale } from '@/lib/core/schema/definition';
import { newUid } from '@/lib/core/schema/names';
import { client } from '../../data/client';
import { byLabel, fieldLabel, resourceLabel } from '../../data/labels';
import { paths } from '../../data/paths';
import { useSchema, useSchemaReload } from '../../data/schema';
import { PlanDialog } from '../../schema/builder/plan-dialog';
import { Button } from '../../ui/button';
import { Loaded } from '../../ui/loaded';
import { ErrorNotice } from '../../ui/notice';
import { ScreenBody, ScreenHeader } from '../../ui/screen';
import { Section } from '../../ui/section';
import { EmptyState } from '../../ui/states';
import { useToast } from '../../ui/toast';
import { draftsOf, type LanguageDraft, LanguageRow, localesOf } from './language-row';

function LanguageList({
  stored,
  onSaved,
}: {
  stored: Locale[];
  onSaved(): Promise<unknown>;
}): ReactNode {
  const [drafts, setDrafts] = useState(() => draftsOf(stored));
  const locales = localesOf(drafts);
  const reloadSchema = useSchemaReload();
  const toast = useToast();
  const review = useMutation({ mutationFn: () => client.schema.locales.preview(locales) });
  const details = detailsOf(review.error);
  const problemAt = (position: number): string | undefined =>
    details
      .find(({ field }) => parseInt(field) === position)
      ?.message.replace(/^\d+\.(\w+):/, 'The $1');

  function change(next: LanguageDraft[]): void {
    setDrafts(next);
    review.reset();
  }
  const add = (
    <Button
      icon={Plus}
      onClick={() =>
        change([...drafts, { key: newUid(), code: '', name: '', fallback: drafts[0]?.key ?? '' }])
      }
    >
      Add language
    </Button>
  );
  if (drafts.length + stored.length === 0) {
    return (
      <EmptyState
        icon={Languages}
        title="No languages yet"
        text="Start with the one that your records are written in."
      >
        {add}
      </EmptyState>
    );
  }
  return (
    <Section
      title="Languages"
      lead="The first is the default. A reader gets the fallback where a translation is missing."
    >
      <form
        noValidate
        className="flex flex-col gap-3"
        onSubmit={(event) => {
          event.preventDefault();
          review.mutate();
        }}
      >
        <div className="divide-y rounded-lg border empty:hidden">
          {drafts.map((draft, position) => (
            <LanguageRow
              key={draft.key}
              drafts={drafts}
              draft={draft}
              problem={problemAt(position)}
              onChange={change}
            />
          ))}
        </div>
        {!drafts.some((_, position) => problemAt(position)) && <ErrorNotice error={review.error} />}
        <div className="flex justify-between gap-2">
          {add}
          <Button
            type="submit"
            tone="primary"
            busy={review.isPending}
            disabled={sameJson(locales, stored)}
          >
            Review changes
          </Button>
        </div>
      </form>
      {review.data && (
        <PlanDialog
          title="Change the languages"
          cancel="Keep editing"
          plan={review.data}
          definitions={[]}
          preview={() => client.schema.locales.preview(locales)}
          save={async (_, confirm) => {
            await client.schema.locales.set(locales, { confirm });
            await Promise.all([reloadSchema(), onSaved()]);
            toast('Saved the languages');
          }}
          onClose={review.reset}
        />
      )}
    </Section>
  );
}

function LocalizedFields(): ReactNode {
  const used = byLabel(useSchema().resources).flatMap((resource) => {
    const fields = resource.fields.filter(({ definition }) => definition.localized);
    return fields.length > 0 ? { resource, fields } : [];
  });
  return (
    <Section
      title="Localized fields"
      lead="To translate a field, edit its resource and tick Localized."
    >
      <ul className="divide-y rounded-lg border empty:hidden">
        {used.map(({ resource, fields }) => (
          <li key={resource.uid} className="flex flex-wrap gap-x-3 px-3 py-2">
            <Link
              href={paths.definition(resource.name)}
              prefetch={false}
              className="font-medium hover:underline"
            >
              {resourceLabel(resource)}
            </Link>
            <span className="text-muted">{fields.map(fieldLabel).join(', ')}</span>
          </li>
        ))}
      </ul>
    </Section>
  );
}

export function LanguagesScreen(): ReactNode {
  const query = useQuery({
    queryKey: ['locales'],
    queryFn: ({ signal }) => client.schema.locales.list({ signal }),
    gcTime: 0,
    staleTime: Infinity,
  });
  return (
    <>
      <ScreenHeader title="Languages" />
      <ScreenBody>
        <Loaded query={query} what="The languages">
          {(stored) => (
            <LanguageList key={JSON.stringify(stored)} stored={stored} onSaved={query.refetch} />
          )}
        </Loaded>
        <LocalizedFields />
      </ScreenBody>
    </>
  );
}
