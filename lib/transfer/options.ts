export const importModes = ['append', 'upsert'] as const;

export interface ImportOptions {
  /** The resource for a file of one table. */
  resource?: string;
  /** How to write into resources that exist. Without it, they are refused. */
  mode?: (typeof importModes)[number];
  /** Does everything, and then undoes it. */
  dryRun?: boolean;
}
