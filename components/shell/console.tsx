'use client';

import { clsx } from 'clsx';
import { type ReactNode, Suspense, useMemo } from 'react';
import { buildSchema } from '@/lib/core/schema/build';
import { withLocales } from '@/lib/core/schema/locales/translations';
import { AbilitiesContext } from '../data/abilities';
import { LanguagesContext, languagesOf } from '../data/languages';
import { QueryProvider } from '../data/query-provider';
import { SchemaContext, useVisibleSchema } from '../data/schema';
import { useUser } from '../data/session';
import { NewRecordPanelContext } from '../fields/picker/use-new-target';
import { RecordPanel } from '../records/form/record-panel';
import { MenuContext } from '../ui/screen';
import { PaletteProvider } from './palette/palette-provider';
import { AdminGate } from './session/admin-gate';
import { SessionGate } from './session/session-gate';
import { ErrorState, LoadingState } from '../ui/states';
import { ToastProvider } from '../ui/toast';
import { Sidebar } from './sidebar';
import { WholePage } from '../ui/whole-page';

function Workspace({ children }: { children: ReactNode }): ReactNode {
  const { data: visible, error, refetch } = useVisibleSchema(useUser());
  const { definitions, abilities = [] } = visible ?? {};
  // Not React Query's `select`, which compares results deeply: a schema has cycles.
  // Screens work with one language at a time, so translations are not fields of their own here.
  const schema = useMemo(
    () => definitions && buildSchema(definitions.map((each) => withLocales(each, []))),
    [definitions],
  );
  const languages = useMemo(
    () => languagesOf(visible?.definitions ?? [], visible?.locales ?? []),
    [visible],
  );
  if (!schema) {
    return (
      <WholePage>
        {error ? (
          <ErrorState title="The resources could not be loaded" error={error} onRetry={refetch} />
        ) : (
          <LoadingState label="Loading…" />
        )}
      </WholePage>
    );
  }
  return (
    <SchemaContext value={schema}>
      <AbilitiesContext value={abilities}>
        <LanguagesContext value={languages}>
          <PaletteProvider>
            <div className="flex h-dvh">
              <a
                href="#main"
                className={clsx(
                  'fixed -top-12 left-2 z-50 rounded-md bg-raised px-3 py-2',
                  'focus:top-2 focus:shadow-float',
                )}
              >
                Skip to content
              </a>
              <aside className="hidden w-58 shrink-0 flex-col border-r bg-canvas md:flex">
                <Sidebar />
              </aside>
              <main id="main" tabIndex={-1} className="flex min-w-0 flex-1 flex-col outline-none">
                <Suspense>
                  <MenuContext value={Sidebar}>
                    <NewRecordPanelContext value={RecordPanel}>
                      <AdminGate>{children}</AdminGate>
                    </NewRecordPanelContext>
                  </MenuContext>
                </Suspense>
              </main>
            </div>
          </PaletteProvider>
        </LanguagesContext>
      </AbilitiesContext>
    </SchemaContext>
  );
}

export function Console({ children }: { children: ReactNode }): ReactNode {
  return (
    <QueryProvider>
      <ToastProvider>
        <SessionGate>
          <Workspace>{children}</Workspace>
        </SessionGate>
      </ToastProvider>
    </QueryProvider>
  );
}
