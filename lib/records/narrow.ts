import { asRule } from '../core/access/drafts';
import type { Scope } from '../core/query/bind/scope';
import { and, type Filter } from '../core/query/filter';
import { emptyQuery, type Query } from '../core/query/query';
import type { View } from '../core/query/view';
import type { Resource } from '../core/schema/model';
import { requireKnownLanguage } from '../core/query/language';
import type { ReadCode } from './code';
import type { Context } from './context';

/** A read of one resource, cut down to what its caller may see. */
export interface NarrowedRead {
  resource: Resource;
  /** The rows and fields that the permissions allow. */
  view: View;
  /** Those rows, less any that a `beforeFind` hook excludes. */
  rows: Filter;
  /** The caller's query, as the hooks left it. */
  query: Query;
  code: ReadCode | undefined;
  /** Binds names as the caller sees them: see `RequestPolicy.bind`. */
  bind<Plan>(bind: (scope: Scope) => Plan): Promise<Plan>;
}

/**
 * Every read starts here: lists, single records, streams, history, the trash and files. It throws
 * if the caller may not read the resource. Find hooks run only for a read that has a query.
 */
export async function narrowRead(
  context: Context,
  resource: Resource,
  asked?: Query,
  type: 'select' | 'count' = 'select',
): Promise<NarrowedRead> {
  const bind: NarrowedRead['bind'] = (work) => context.policy.bind(resource, work);
  const view = await bind((scope) => scope.view);
  requireKnownLanguage(context.catalog.locales, asked);
  const code = asked && context.code?.reading(context, resource);
  const hooked = asked && code && (await code.beforeFind(context, asked, type));
  const also = hooked && (context.callOptions.drafts ? asRule(resource, hooked.also) : hooked.also);
  const rows = also ? and(view.rows, also) : view.rows;
  return { resource, view, rows, query: hooked?.query ?? asked ?? emptyQuery(), code, bind };
}
