import type { PreviewLink } from '../../client/drafts';
import { anonymous, type Caller, type Preview } from '../../core/access/caller';
import { SnaplineError } from '../../core/errors';
import { invalidQuery } from '../../core/query/problem';
import { fillPlaceholders, tokenPlaceholder } from '../../core/schema/drafts';
import type { Key, Resource, Row } from '../../core/schema/model';
import type { ResolvedConfig } from '../../platform/config';
import type { Context } from '../../records';
import { parseId } from '../../records/lookup';
import type { RequestHead } from '../auth/request';
import { seal, unseal } from '../auth/sealing';
import { shownDraft } from './state';
import { showingDrafts } from './subject';

const prefix = 'snp_';
const purpose = 'draft preview';

function urlFor(template: string, record: Row, token: string): string {
  const filled = fillPlaceholders(template, (name) =>
    name === tokenPlaceholder ? token : encodeURIComponent(String(record[name] ?? '')),
  );
  const url = new URL(filled);
  if (!template.includes(`{${tokenPlaceholder}}`)) url.searchParams.set('token', token);
  return url.href;
}

/** The token reads the fields of this one record that the caller can read now. The URL is that of `locale`. */
export async function issuePreview(
  outer: Context,
  { auth, drafts }: ResolvedConfig,
  resource: Resource,
  givenId: Key,
  locale?: string,
): Promise<PreviewLink> {
  if (locale?.toLowerCase() === 'all') {
    throw invalidQuery('_locale', 'type', 'A preview has one address, so name one language.');
  }
  const context = showingDrafts(outer);
  const id = parseId(resource, givenId);
  const { record, fields } = await shownDraft(context, resource, id, locale);
  // A translation goes by its field, so that the token does not grow with the languages.
  const uids = fields.filter(({ translates }) => !translates).map(({ uid }) => uid);
  const preview: Preview = { resourceUid: resource.uid, id, fields: uids };
  const until = Date.now() + drafts.previewTtl;
  const token = prefix + (await seal(auth, purpose, { preview, until }));
  const { previewUrl } = resource.definition;
  return {
    url: previewUrl === undefined ? null : urlFor(previewUrl, record, token),
    token,
    expiresAt: new Date(until).toISOString(),
  };
}

async function callerOfToken({ auth }: ResolvedConfig, sealed: string): Promise<Caller> {
  const opened = await unseal<{ preview: Preview; until: number }>(auth, purpose, sealed);
  if (!opened) throw new SnaplineError('TOKEN_INVALID', 'The preview token is not valid.');
  if (opened.until <= Date.now()) {
    throw new SnaplineError('TOKEN_EXPIRED', 'The preview token has expired. Open a new preview.');
  }
  return { ...anonymous, preview: opened.preview };
}

/** Undefined unless the request comes with a preview token. Its bearer is the public, plus one draft. */
export function admitPreview(
  config: ResolvedConfig,
  request: RequestHead,
): Promise<{ caller: Caller }> | undefined {
  const authorization = request.header('authorization');
  if (!authorization?.startsWith(`Bearer ${prefix}`)) return undefined;
  const sealed = authorization.slice(`Bearer ${prefix}`.length);
  return callerOfToken(config, sealed).then((caller) => ({ caller }));
}
