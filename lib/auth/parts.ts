import type { CatalogStore } from '../catalog/store';
import type { ResolvedConfig } from '../config';
import type { Database } from '../database/database';
import type { Logger } from '../logging';
import type { Records } from '../records/service';
import type { ChangeFeed } from './callers/changes';

/** What the functions of lib/auth work with. */
export interface AuthParts {
  config: ResolvedConfig;
  database: Database;
  catalogs: CatalogStore;
  records: Records;
  logger: Logger;
  changes: ChangeFeed;
}
