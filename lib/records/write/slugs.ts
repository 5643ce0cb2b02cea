import { type Json, sameJson } from '../../core/json/value';
import { and, oneOf, or } from '../../core/query/filter';
import { generate } from '../../core/schema/generate';
import { type Field, idOf, type Key, type Resource } from '../../core/schema/model';
import { seatsOf, slugScopes } from '../../core/schema/slugs';
import { isGeneratedBy, isMadeOnce } from '../../core/schema/sources';
import type { Context } from '../context';
import { reserve } from '../transaction/state';
import { shownWherever } from '../../core/query/language';
import { compose, type Pending, type Write } from './pending';
import type { Step } from './steps';

export function uniqueSlugs(resource: Resource): Field[] {
  return resource.generated.filter((field) => slugScopes(resource, field).length > 0);
}

/** The records that want the same slug, and the next number to try for them. */
interface Claim {
  waiting: Pending[];
  copy: number;
  spell(copy: number): string;
  seats(slug: string): string[];
}

/** A slug that cannot be edited must also find a free number when its record moves to another scope. */
function needsSlug(field: Field, scopes: Field[][], { values, next, old }: Pending): boolean {
  if (isGeneratedBy(field, values, next.row, old)) return true;
  const hasMoved = scopes.flat().some(({ name }) => !sameJson(old?.[name], next.row[name]));
  return hasMoved && !isMadeOnce(field.definition);
}

function claimsFor(field: Field, scopes: Field[][], records: Pending[]): Claim[] {
  const generation = field.definition.generatedFrom;
  if (generation?.sourceField === undefined) return [];
  const claims = new Map<string, Claim>();
  for (const record of records) {
    const { row } = record.next;
    const source = row[generation.sourceField] ?? null;
    if (source === null || !needsSlug(field, scopes, record)) continue;
    const spell = (copy: number): string => generate(generation, source, copy) ?? '';
    const seats = (slug: string): string[] => seatsOf(scopes, row, slug);
    const key = seats(spell(1)).join();
    if (key === '') continue;
    const claim = claims.get(key) ?? { waiting: [], copy: 1, spell, seats };
    claim.waiting.push(record);
    claims.set(key, claim);
  }
  return [...claims.values()];
}

/** Tries ever longer runs of numbers, so the statements grow with the logarithm of those taken. */
async function chooseCopies(
  context: Context,
  resource: Resource,
  field: Field,
  all: Claim[],
  records: Pending[],
): Promise<Map<Pending, number>> {
  const scopes = slugScopes(resource, field);
  const copies = new Map<Pending, number>();
  const claiming = new Set(all.flatMap(({ waiting }) => waiting));
  // The other records of this write may have been given their slugs.
  const chosen = new Set(
    records.flatMap((record) =>
      claiming.has(record) ? [] : seatsOf(scopes, record.next.row, record.next.row[field.name]),
    ),
  );
  const valuesOf = ({ name }: Field): Json[] =>
    [...new Set([...claiming].map(({ next }) => next.row[name] ?? null))].filter(
      (value) => value !== null,
    );
  const inScope = or(
    ...scopes.map((scope) => and(...scope.map((each) => oneOf(each, valuesOf(each))))),
  );
  // An address must lead to one record in each language, also where it shows as a fallback.
  const rivals = shownWherever(field);
  const holders = new Map<string, Set<Key>>();
  for (let claims = all, spare = 0; claims.length > 0; spare = spare * 4 + 8) {
    const runs = claims.map(({ waiting, copy, spell }) =>
      Array.from({ length: waiting.length + spare }, (_, step) => spell(copy + step)),
    );
    const taken = await context.adapter.find(resource, {
      where: and(or(...rivals.map((rival) => oneOf(rival, runs.flat()))), inScope),
      fields: [...new Set([resource.id, ...rivals, ...scopes.flat()])],
    });
    for (const { row } of taken) {
      for (const seat of rivals.flatMap(({ name }) => seatsOf(scopes, row, row[name]))) {
        holders.set(seat, (holders.get(seat) ?? new Set<Key>()).add(idOf(row)));
      }
    }

    for (const [position, claim] of claims.entries()) {
      for (const slug of runs[position] ?? []) {
        const [record] = claim.waiting;
        const own = record?.old ? idOf(record.old) : undefined;
        const isFree = (seat: string): boolean =>
          !chosen.has(seat) && [...(holders.get(seat) ?? [])].every((id) => id === own);
        if (record && claim.seats(slug).every(isFree)) {
          copies.set(record, claim.copy);
          for (const seat of claim.seats(slug)) chosen.add(seat);
          claim.waiting.shift();
        }
        claim.copy++;
      }
    }
    claims = claims.filter(({ waiting }) => waiting.length > 0);
  }
  return copies;
}

/** Gives each generated slug that a unique constraint would refuse the first free number. */
async function giveFreeSlugs(context: Context, { resource, records }: Write): Promise<void> {
  const chosen = new Map<Pending, Map<Field, number>>();
  for (const field of uniqueSlugs(resource)) {
    const claims = claimsFor(field, slugScopes(resource, field), records);
    if (claims.length === 0) continue;
    await reserve(context, resource, field);
    for (const [record, copy] of await chooseCopies(context, resource, field, claims, records)) {
      if (copy === 1 && !record.old) continue;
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
