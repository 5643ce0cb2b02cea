import { createHash } from 'node:crypto';
import { quote, SnaplineError, validationFailed } from '../../core/errors';
import type { Limits } from '../../core/limits';
import { seesAll, wholeView } from '../../core/query/view';
import type { Schema } from '../../core/schema/model';
import { refusalOf, requireUsable } from '../../core/views/check';
import { namesRemoved, withNames, withUids } from '../../core/views/names';
import type { DashboardContent, Selection, ViewContent } from '../../core/views/shapes';
import type { Catalog } from '../../platform/catalog/catalog';
import type { Session } from '../../platform/database/session';

/** A shared view or a dashboard. One table holds both, since they are shared in the same way. */
export type Content = ViewContent | DashboardContent;
export type Stored = Content & { id: string };

export const isDashboard = (content: Content): content is DashboardContent => 'widgets' in content;

export const inWords = (content: Content): string =>
  `the ${isDashboard(content) ? 'dashboard' : 'view'} ${quote(content.name)}`;

export function mapSelections<Given extends Content>(
  content: Given,
  change: <Each extends Selection>(selection: Each, position?: number) => Each,
): Given {
  const given: Content = content;
  const changed = isDashboard(given)
    ? { widgets: given.widgets.map((widget, position) => change(widget, position)) }
    : change(given);
  return { ...content, ...changed };
}

export function named<Given extends Content>(schema: Schema, stored: Given): Given {
  return mapSelections(stored, (each) => withNames(schema, each));
}

/** A dashboard's name is unique, and a view's within its resource. */
export function isNamesake(a: Content, b: Content): boolean {
  const place = (each: Content): string => (isDashboard(each) ? '' : each.resource);
  return place(a) === place(b) && a.name.toLowerCase() === b.name.toLowerCase();
}

export function isDefaultOfSame(a: Content, b: Content): boolean {
  return !isDashboard(a) && !isDashboard(b) && a.default && b.default && a.resource === b.resource;
}

/** Checks what an admin has sent, and gives it as it is stored. */
export function toStored<Given extends Content>(
  { schema, roles }: Pick<Catalog, 'schema' | 'roles'>,
  given: Given,
  limits: Limits,
): Given {
  const refuse = (field: string, reason: string): SnaplineError =>
    validationFailed([{ field, rule: 'invalid', message: `In ${inWords(given)}: ${reason}` }]);
  const stranger = given.roles.find((role) => !roles.some(({ name }) => name === role));
  if (stranger !== undefined) throw refuse('roles', `There is no role ${quote(stranger)}.`);

  const content = {
    ...given,
    id: undefined,
    revision: undefined,
    roles: [...new Set(given.roles)].sort(),
  };
  return mapSelections(content, (selection, position) => {
    const stored = { ...withUids(schema, selection), problem: undefined };
    const present = withNames(schema, stored);
    // It waits for what was removed to be restored, and must not block changes to the rest.
    if (namesRemoved(selection) && namesRemoved(present)) return stored;
    const at = position === undefined ? '' : `widgets.${position}.`;
    const resource = schema.find(present.resource);
    if (!resource)
      throw refuse(`${at}resource`, `There is no resource ${quote(present.resource)}.`);
    const scope = { resource, view: wholeView, viewer: seesAll };
    const error = refusalOf(() => requireUsable(scope, present, limits));
    if (error) throw refuse(at + (error.options.details?.[0]?.field ?? 'filter'), error.message);
    return stored;
  });
}

export async function readAll(session: Session): Promise<Stored[]> {
  const rows = await session.run({
    sql: `select (content || jsonb_build_object('id', id, 'roles', roles))::text
      from snapline.shared_views order by created_at, id`,
    parameters: [],
  });
  // It was checked when it was saved.
  return rows.map(([text]) => JSON.parse(String(text)) as Stored);
}

/** Of what `readAll` gave, whose keys are in PostgreSQL's order. */
export function revisionOf(stored: Stored): string {
  return createHash('sha256').update(JSON.stringify(stored)).digest('base64url').slice(0, 16);
}

/** Holds off other writers until the transaction ends, so that names and defaults stay unique. */
export async function lockAll(session: Session): Promise<void> {
  await session.run({ sql: 'lock table snapline.shared_views in exclusive mode', parameters: [] });
}

export async function write(session: Session, { id, roles, ...content }: Stored): Promise<void> {
  await session.run({
    sql: `insert into snapline.shared_views (id, roles, content, created_at)
      values ($1, $2, $3, clock_timestamp())
      on conflict (id) do update set roles = excluded.roles, content = excluded.content`,
    parameters: [id, JSON.stringify(roles), JSON.stringify(content)],
  });
}

export async function remove(session: Session, id: string): Promise<void> {
  await session.run({ sql: 'delete from snapline.shared_views where id = $1', parameters: [id] });
}
