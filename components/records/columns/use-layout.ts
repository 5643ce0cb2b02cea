import { createContext, use, useState } from 'react';
import type { Resource } from '@/lib/core/schema/model';
import { useUser } from '../../data/session';
import { defaultLayout, type Layout, readLayout } from './layout';

function read(key: string): Layout {
  try {
    return readLayout(JSON.parse(localStorage.getItem(key) ?? 'null'));
  } catch {
    return defaultLayout;
  }
}

type LayoutState = [Layout, (layout: Layout) => void];

/** While a saved view is open, its columns stand in for the viewer's own. */
export const SavedLayoutContext = createContext<LayoutState | null>(null);

/** The browser remembers each user's columns for each resource, and the fields on its cards. */
export function useLayout(resource: Resource, of: 'columns' | 'cards' = 'columns'): LayoutState {
  const key = `snapline.${of}.${useUser().id}.${resource.uid}`;
  const [layout, setLayout] = useState(() => read(key));
  const change = (next: Layout): void => {
    setLayout(next);
    try {
      localStorage.setItem(key, JSON.stringify(next));
    } catch {
      // Storage is full or switched off. The layout still holds while the grid is open.
    }
  };
  return use(SavedLayoutContext) ?? [layout, change];
}
