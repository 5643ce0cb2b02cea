import { refusal } from '../../core/access/policy';
import { and, equals, or } from '../../core/query/filter';
import { fileProblem } from '../../core/schema/fields/file';
import { asMedia, type Media } from '../../core/schema/media';
import { isReference, type Link, type Resource, type Row } from '../../core/schema/model';
import type { Problem } from '../../core/schema/problem';
import { mentionsIn } from '../../core/schema/structure/references';
import { fieldsWithin } from '../../core/schema/structure/walk';
import { type Context, resourceNamed } from '../../records';
import { decideGrants } from '../../records/write/admit';
import { badFile } from './refusals';
import { usingFiles } from './usage';

/** The values of a media record that describe its bytes, and so change when those are replaced. */
export function fileFactsOf(file: Omit<Media, 'alt' | 'owner_id' | 'created_at'>): Row {
  const { key, mimeType, size, width, height, variants, originalName } = file;
  return { key, mimeType, size, width, height, variants, originalName };
}

/** Replacing is no way round what limits an upload, such as a check on `size`. */
async function requireUploadable(context: Context, media: Resource, row: Row): Promise<void> {
  const { adapter, caller, policy } = context;
  const question = { action: 'create', input: row } as const;
  const grants = await decideGrants(
    context,
    media,
    policy.requireGrants(media, 'create'),
    question,
  );
  const where = and(equals(media.id, asMedia(row).id), or(...grants.map(({ checks }) => checks)));
  if ((await adapter.count(media, where, [])) > 0) return;
  throw refusal(caller, 'You may not upload this file, so it cannot replace another.');
}

/** Why a field that holds the file through this link would not take its new bytes. */
async function misfitIn({ adapter }: Context, link: Link, file: Media): Promise<Problem | null> {
  const { owner, field } = link;
  if (!fieldsWithin(field).some(({ definition }) => fileProblem(definition, file))) return null;
  const where = usingFiles(link, [file.id]);
  if (!isReference(link)) {
    const found = await adapter.find(owner, { where, fields: [owner.id], limit: 1 });
    return found.length > 0 ? fileProblem(field.definition, file) : null;
  }
  const found = await adapter.find(owner, { where, fields: [owner.id, field] });
  const problems = found
    .flatMap(({ row }) => mentionsIn(link, row[field.name]))
    .filter(({ key }) => key === file.id)
    .map((mention) => fileProblem(mention.field.definition, file));
  return problems.find(Boolean) ?? null;
}

/** Within the write's transaction: refuses new bytes that the caller or a field may not have. */
export async function checkReplacement(context: Context, row: Row): Promise<void> {
  const media = await resourceNamed(context, 'media');
  const file = asMedia(row);
  await requireUploadable(context, media, row);
  for (const link of [...media.incoming, ...media.referrers]) {
    const problem = await misfitIn(context, link, file);
    if (!problem) continue;
    const { owner, field } = link;
    const isKnown = (await context.policy.view(owner))?.field(field);
    const place = isKnown ? `"${field.name}" of ${owner.name}` : 'a field';
    throw badFile(problem.rule, `This file is used in ${place}. ${problem.describe('It')}`);
  }
}
