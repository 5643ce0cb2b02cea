import { randomUUID } from 'node:crypto';
import { quote, SnaplineError } from '../../core/errors';
import type { Limits } from '../../core/limits';
import type { Catalog } from '../../platform/catalog/catalog';
import type { Session } from '../../platform/database/session';
import {
  type Content,
  inWords,
  isDashboard,
  isDefaultOfSame,
  isNamesake,
  lockAll,
  named,
  readAll,
  remove,
  revisionOf,
  type Stored,
  toStored,
  write,
} from './store';

export const mostShared = 500;

function requireStored(all: Stored[], id: string, wantsDashboard: boolean): Stored {
  const found = all.find((each) => each.id === id && isDashboard(each) === wantsDashboard);
  if (found) return found;
  const what = wantsDashboard ? 'dashboard' : 'shared view';
  throw new SnaplineError('RECORD_NOT_FOUND', `There is no ${what} ${quote(id)}.`);
}

/** Replaces the one with this id, or without an id makes a new one. Needs a transaction. */
export async function saveShared(
  session: Session,
  { catalog, limits }: { catalog: Catalog; limits: Limits },
  given: Content,
  id?: string,
): Promise<Stored> {
  const stored = { ...toStored(catalog, given, limits), id: id ?? randomUUID() };
  await lockAll(session);
  const all = await readAll(session);
  const old = id === undefined ? null : requireStored(all, id, isDashboard(given));
  if (old && given.revision !== undefined && given.revision !== revisionOf(old)) {
    const message = `Someone has changed ${inWords(old)} since you read it. Read it again, then repeat your change.`;
    throw new SnaplineError('STALE_RECORD', message);
  }
  if (!old && all.length >= mostShared) {
    const message = `There can be ${mostShared} shared views and dashboards; delete one first.`;
    throw new SnaplineError('LIMIT_EXCEEDED', message);
  }
  const others = all.filter((each) => each.id !== id);
  if (others.some((each) => isNamesake(each, stored))) {
    const message = `There is already ${inWords(given)}; choose another name.`;
    const details = [{ field: 'name', rule: 'unique', message }];
    throw new SnaplineError('UNIQUE_VIOLATION', message, { details });
  }
  for (const former of others) {
    if (isDashboard(former) || !isDefaultOfSame(former, stored)) continue;
    await write(session, { ...former, default: false });
  }
  await write(session, stored);
  const saved = requireStored(await readAll(session), stored.id, isDashboard(given));
  return { ...named(catalog.schema, saved), revision: revisionOf(saved) };
}

export async function deleteShared(
  session: Session,
  id: string,
  wantsDashboard: boolean,
): Promise<void> {
  await lockAll(session);
  requireStored(await readAll(session), id, wantsDashboard);
  await remove(session, id);
}
