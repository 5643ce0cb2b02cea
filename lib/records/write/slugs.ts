import { oneOf } from '../../core/query/filter';
import { generate } from '../../core/schema/generate';
import { type Field, idOf, type Key, type Resource } from '../../core/schema/model';
import type { Context } from '../context';
import { reserve } from '../transaction/state';
import { compose, type Pending, type Write } from './pending';
import type { Step } from './steps';

export function uniqueSlugs(resource: Resource): Field[] {
  return resource.generated.filter(
    ({ definition }) => definition.unique && definition.generatedFrom?.transform === 'slug',
  );
}

/** The records that want the same slug, and the next number to try for them. */
interface Claim {
  waiting: Pending[];
  copy: number;
  spell(copy: number): string;
}

function claimsFor(field: Field, records: Pending[]): Claim[] {
  const generation = field.definition.generatedFrom;
  if (generation?.sourceField === undefined) return [];
  const claims = new Map<string, Claim>();
  for (const record of records) {
    const source = record.next.row[generation?.sourceField ?? ''] ?? null;
    if (!generation || source === null || record.old?.[generation.sourceField] === source) continue;
    const spell = (copy: number): string => generate(generation, source, copy) ?? '';
    const claim = claims.get(spell(1)) ?? { waiting: [], copy: 1, spell };
    claim.waiting.push(record);
    claims.set(spell(1), claim);
  }
  return [...claims.values()];
}

/** Tries ever longer runs of numbers, so the statements grow with the logarithm of those taken. */
async function chooseCopies(
  context: Context,
  resource: Resource,
  field: Field,
  all: Claim[],
): Promise<Map<Pending, number>> {
  const copies = new Map<Pending, number>();
  const holders = new Map<unknown, Key | null>();
  for (let claims = all, spare = 0; claims.length > 0; spare = spare * 4 + 8) {
    const runs = claims.map(({ waiting, copy, spell }) =>
      Array.from({ length: waiting.length + spare }, (_, step) => spell(copy + step)),
    );
    const taken = await context.adapter.find(resource, {
      where: oneOf(field, runs.flat()),
      fields: [resource.id, field],
    });
    for (const { row } of taken) holders.set(row[field.name], idOf(row));

    for (const [position, claim] of claims.entries()) {
      for (const slug of runs[position] ?? []) {
        const [record] = claim.waiting;
        if (
          record &&
          (!holders.has(slug) || (record.old && holders.get(slug) === idOf(record.old)))
        ) {
          copies.set(record, claim.copy);
          holders.set(slug, null);
          claim.waiting.shift();
        }
        claim.copy++;
      }
    }
    claims = claims.filter(({ waiting }) => waiting.length > 0);
  }
  return copies;
}

/** Gives each generated unique slug that is taken the first free number. */
async function giveFreeSlugs(context: Context, { resource, records }: Write): Promise<void> {
  const chosen = new Map<Pending, Map<Field, number>>();
  for (const field of uniqueSlugs(resource)) {
    const claims = claimsFor(field, records);
    if (claims.length === 0) continue;
    await reserve(context, resource, field);
    for (const [record, copy] of await chooseCopies(context, resource, field, claims)) {
      if (copy === 1) continue;
      const copies = (chosen.get(record) ?? new Map<Field, number>()).set(field, copy);
      chosen.set(record, copies);
      record.next = compose(context, resource, record.values, record.old, copies);
    }
  }
}

export const numberSlugs: Step<Write> = {
  isNeeded: (_, { resource }) => uniqueSlugs(resource).length > 0,
  run: giveFreeSlugs,
};
