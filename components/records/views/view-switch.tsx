import dynamic from 'next/dynamic';
import { useSearchParams } from 'next/navigation';
import { type ReactNode, useEffect, useEffectEvent, useState } from 'react';
import type { Resource } from '@/lib/core/schema/model';
import { useSharedViews } from '../../data/shared-views';
import { LoadingState } from '../../ui/states';
import type { Layout } from '../columns/layout';
import { SavedLayoutContext } from '../columns/use-layout';
import { useView } from '../list/use-view';
import { noSavedView } from '../list/view';
import { readSettings } from './settings';
import { layoutOfShared, viewOfShared } from './shared';
import { useSavedViews } from './use-saved-views';

const loading = (): ReactNode => <LoadingState label="Loading…" />;

const CardsScreen = dynamic(async () => (await import('./cards/cards-screen')).CardsScreen, {
  loading,
});

/** Opens a resource's default view, lends a saved view its columns, and draws the chosen kind. */
export function ViewSwitch({ resource, grid }: { resource: Resource; grid: ReactNode }): ReactNode {
  const { view, go } = useView();
  const isBare = useSearchParams().size === 0;
  const namesSaved = view.saved !== '' && view.saved !== noSavedView;
  const allShared = useSharedViews();
  const allOwn = useSavedViews(resource, namesSaved);
  const shared = (allShared.data ?? []).filter((each) => each.resource === resource.name);
  const standard = shared.find((each) => each.default && !each.problem);

  // Every other address is marked, so that clearing its last filter does not open the default.
  const settle = useEffectEvent(() => {
    // The address changes a moment before `view` does.
    const params = new URLSearchParams(location.search);
    if (standard && !params.has('view'))
      go(params.size === 0 ? viewOfShared(standard) : { saved: noSavedView }, 'replace');
  });
  const isUnsettled = standard !== undefined && view.saved === '';
  useEffect(() => {
    if (isUnsettled) settle();
  }, [isUnsettled, isBare]);

  const openShared = shared.find(({ id }) => id === view.saved);
  const openOwn = allOwn.data?.find(({ id }) => id === view.saved);
  const stored = openShared
    ? layoutOfShared(resource, openShared)
    : openOwn && readSettings(resource, openOwn.settings).layout;
  const [changed, setChanged] = useState<{ of: string; layout: Layout } | null>(null);
  if (changed && changed.of !== view.saved) setChanged(null);

  const isWaiting = isBare
    ? allShared.isPending || isUnsettled
    : namesSaved && !stored && (allShared.isPending || allOwn.isPending);
  const [hasShown, setShown] = useState(false);
  if (!isWaiting && !hasShown) setShown(true);
  if (isWaiting && !hasShown) return loading();

  const change = (layout: Layout): void => setChanged({ of: view.saved, layout });
  return (
    <SavedLayoutContext value={stored ? [changed?.layout ?? stored, change] : null}>
      {view.kind === 'grid' ? grid : <CardsScreen key={view.kind} resource={resource} />}
    </SavedLayoutContext>
  );
}
