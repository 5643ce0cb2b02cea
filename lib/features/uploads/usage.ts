import { isSnaplineError } from '../../core/errors';
import { bindFilter } from '../../core/query/bind/plan';
import {
  and,
  ascending,
  equals,
  everything,
  type Filter,
  not,
  nothing,
  oneOf,
  or,
  related,
} from '../../core/query/filter';
import { emptyQuery } from '../../core/query/query';
import { hasDrafts } from '../../core/schema/drafts';
import type { FileUse } from '../../core/schema/media';
import { idOf, isReference, type Key, type Link, type Resource } from '../../core/schema/model';
import { relationAlong } from '../../core/schema/structure/references';
import { type Context, narrowRead, resourceNamed } from '../../records';
import { parseId, recordNotFound } from '../../records/lookup';

const mostIds = 100;

/** The records that hold one of these files through a link. */
export function usingFiles(link: Link, ids: Key[]): Filter {
  const { field, key } = link;
  if (isReference(link)) return related(relationAlong(link), oneOf(key, ids));
  if (field.storage === 'column' && key === link.target.id) return oneOf(field, ids);
  return field.relation ? related(field.relation, oneOf(link.target.id, ids)) : nothing;
}

async function usesIn(context: Context, links: Link[], ids: Key[]): Promise<FileUse[]> {
  const { adapter, callOptions } = context;
  const owner = await resourceNamed(context, links[0]?.owner.name ?? '');
  const { view, rows, query, bind } = await narrowRead(context, owner, emptyQuery());
  const hooked = await bind((scope) => bindFilter(scope, query));
  const draft = callOptions.drafts === true;
  const state = draft && owner.status ? not(equals(owner.status, 'published')) : everything;

  const uses: FileUse[] = [];
  for (const field of new Set(links.map((link) => link.field))) {
    const shown = view.field(field);
    if (!shown) continue;
    const holding = links.filter((link) => link.field === field);
    const using = or(...holding.map((link) => usingFiles(link, ids)));
    const where = and(rows, hooked, shown, state, using);
    const order = [ascending(owner.id)];
    const found = await adapter.find(owner, { where, order, fields: [owner.id], limit: mostIds });
    if (found.length === 0) continue;
    const total = found.length < mostIds ? found.length : await adapter.count(owner, where, []);
    const place = { resource: owner.name, field: field.name, draft };
    uses.push({ ...place, total, ids: found.map(({ row }) => idOf(row)) });
  }
  return uses;
}

function noneIfRefused(error: unknown): FileUse[] {
  if (isSnaplineError(error) && [401, 403, 404].includes(error.status)) return [];
  throw error;
}

function linksFrom(owner: Resource, media: Resource): Link[] {
  const links = [...media.incoming, ...owner.references, ...owner.looseReferences];
  return links.filter((link) => link.owner === owner && link.target === media);
}

/** Where any of these files is used, as far as the caller may read those records and fields. */
export async function fileUses(context: Context, given: string[]): Promise<FileUse[]> {
  const media = await resourceNamed(context, 'media');
  const { rows } = await narrowRead(context, media);
  const ids = given.map((id) => parseId(media, id));
  const where = and(oneOf(media.id, ids), rows);
  const found = await context.adapter.find(media, { where, fields: [media.id] });
  const missing = ids.find((id) => !found.some(({ row }) => idOf(row) === id));
  if (missing !== undefined) throw recordNotFound(media, missing);

  const uses: FileUse[] = [];
  for (const owner of context.catalog.schema.resources) {
    const links = linksFrom(owner, media);
    if (links.length === 0) continue;
    const views = hasDrafts(owner) ? [context, context.withOptions({ drafts: true })] : [context];
    for (const each of views) uses.push(...(await usesIn(each, links, ids).catch(noneIfRefused)));
  }
  return uses;
}
