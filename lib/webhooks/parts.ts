import type { CatalogStore } from '../catalog/store';
import type { Config } from '../config';
import type { Database } from '../database/database';
import type { EventFeed } from '../events';
import type { Logger } from '../logging';
import type { Records } from '../records';

export interface WebhookParts {
  settings: Config['webhooks'];
  database: Database;
  catalogs: CatalogStore;
  records: Records;
  feed: EventFeed;
  logger: Logger;
}
