import { isSnaplineError, SnaplineError } from '../../core/errors';
import { type Field, idOf, keysIn, type Row } from '../../core/schema/model';
import type { Context } from '../context';
import { requireSameChildren } from '../etag';
import { visibleKeys } from './links';
import { lockRelated } from './nested/related';
import type { Write } from './pending';
import type { Step } from './steps';

/** A list of children is written by updating the children, under their own permissions and rules. */
async function writeList(
  context: Context,
  field: Field,
  { records, extras }: Write,
): Promise<void> {
  if (!field.relation) return;
  const { link, source, target } = field.relation;
  const parents = new Map<string | number, Row[string]>();
  for (const [at, { old, body, next, ifMatch }] of records.entries()) {
    if (!body.values.has(field)) continue;
    const expected = extras[at]?.children.get(field);
    const keys = expected ?? (old ? await visibleKeys(context, field.relation, next.row) : []);
    if (!expected) requireSameChildren(source, next.row, { field, keys }, ifMatch);
    const had = new Set(keys);
    const wanted = new Set(keysIn(next.row[field.name]));
    const dropped = keys.filter((id) => !wanted.has(id) && !parents.has(id));
    const leaving =
      dropped.length > 0 ? await lockRelated(context, field.relation, next.row, dropped) : [];
    for (const row of leaving) parents.set(idOf(row), null);
    for (const id of wanted) if (!had.has(id)) parents.set(id, next.row[link.key.name] ?? null);
  }
  if (parents.size === 0) return;
  try {
    await context.operations.update(
      context,
      target,
      [...parents].map(([id, key]) => ({ id, body: { [link.field.name]: key } })),
      { answer: false },
    );
  } catch (error) {
    if (!isSnaplineError(error)) throw error;
    const message = `${field.name} cannot be changed so, because of its records in ${target.name}. ${error.message}`;
    throw new SnaplineError(error.code, message, {
      details: [{ field: field.name, rule: 'relation', message }],
    });
  }
}

function listsIn({ resource, records }: Write): Field[] {
  return resource.fields.filter(
    (field) => field.storage === 'children' && records.some(({ body }) => body.values.has(field)),
  );
}

export const writeChildren: Step<Write> = {
  isNeeded: (_, write) => listsIn(write).length > 0,
  async run(context, write) {
    for (const field of listsIn(write)) await writeList(context, field, write);
  },
};
