import type { Manifest } from '../project/bundle';

/** `#manifest`, unless next.config.ts puts the project's own in its place. */
export const manifest: Manifest | null = null;
