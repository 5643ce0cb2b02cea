import { hasOwnerRule } from '../../core/access/shorthand';
import { standInSchema } from '../../storage/postgres/names';
import { AdapterRegistry } from '../../storage/registry';
import { Catalog } from '../../platform/catalog/catalog';
import { checkDefinitions } from '../../core/schema/check';
import type { Definition, FieldInput } from '../../core/schema/definition';
import { followNames } from '../../core/schema/diff/follow';
import { followRollups } from '../../core/schema/diff/rollups';
import { followTemplates } from '../../core/schema/diff/templates';
import { adapterOf, type Field, type Resource } from '../../core/schema/model';
import { builtInResources, sameName } from '../../core/schema/names';
import { innerFieldsOf } from '../../core/schema/structure/layout';
import { withLocales } from '../../core/schema/locales/translations';
import { checkBuiltIn } from './built-in';
import { carryDefaults, gatherChoices } from './choices';
import { keepSources, requireCodeUntouched } from './code-defined';
import { checkAdapters, withoutIdleAmbiguities } from './elsewhere/rules';
import { type Move, movesOf } from './moves';
import { conflict, type Proposal } from './proposal';
import { keepOwner } from './rules/owner';
import { followTenant, requireMembers } from './tenants';

/** One resource before and after. It has no `old` when it is new, and no `next` when it goes. */
export interface Pair {
  old: Resource | null;
  next: Resource | null;
}

/** All that can be known about a change without looking at the records. */
export interface Transition {
  proposal: Proposal;
  adapters: AdapterRegistry;
  before: Catalog;
  /** The new definitions and their tables' places. Versions and permissions are still the old. */
  after: Catalog;
  pairs: Pair[];
  /** Each comes after the move that it depends on. */
  moves: Move[];
  /** By the field of the old schema. */
  movesFrom: ReadonlyMap<Field | null, Move>;
}

function requireDeletable(resource: Resource, remaining: Definition[]): void {
  if (builtInResources.includes(resource.uid)) {
    throw conflict(`${resource.name} is built in and cannot be deleted.`);
  }
  if (remaining.some(({ name }) => sameName(name, resource.name))) return;
  const leadsThere = ({ relations }: FieldInput): boolean =>
    sameName(relations?.resource ?? '', resource.name);
  const holders = remaining.flatMap(({ name, fields }) =>
    fields
      .filter((field) => [field, ...innerFieldsOf(field)].some(leadsThere))
      .map((field) => `${name}.${field.name}`),
  );
  if (holders.length === 0) return;
  throw conflict(
    `${resource.name} cannot be deleted while ${holders.join(', ')} ${holders.length === 1 ? 'refers' : 'refer'} to it. Remove or change that first.`,
  );
}

export function transitionOf(
  before: Catalog,
  proposed: Proposal,
  tableSchema: string,
  adapters = new AdapterRegistry(),
): Transition {
  const proposal = withoutIdleAmbiguities(proposed, adapters);
  const { deleted = [], resolutions = [], revival, fromCode } = proposal;
  const { locales = before.locales } = proposal;
  const inLanguages = (each: Definition): Definition => withLocales(each, locales);
  const given = (
    fromCode ? proposal.definitions : keepSources(before.schema, proposal.definitions)
  ).map(inLanguages);
  const stored = before.schema.resources.map(({ definition }) => definition);
  const untouched = stored.filter(
    ({ uid }) => !deleted.includes(uid) && !given.some((each) => each.uid === uid),
  );
  const eras = { before: stored, after: [...untouched.map(inLanguages), ...given] };
  const choices = gatherChoices(given, resolutions);

  const renamed = eras.after.map((definition) => {
    const old = before.schema.byUid(definition.uid);
    if (!old) return definition;
    const isLiteral = proposal.literal && given.includes(definition);
    const named = followNames(definition, eras, isLiteral);
    const followed = isLiteral ? named : followTenant(old, named, eras.after, choices);
    if (!given.includes(definition)) return followed;
    const owned = hasOwnerRule(old) ? keepOwner(old, definition, followed, eras.after) : followed;
    if (builtInResources.includes(old.uid)) checkBuiltIn(old.definition, owned);
    return carryDefaults(old.definition, owned, choices);
  });
  const literal = proposal.literal ? given : [];
  const withRollups = followRollups(before.schema, renamed, literal, choices);
  const definitions = followTemplates(before.schema, withRollups, literal);
  if (!fromCode) requireCodeUntouched(stored, definitions, revival?.resource.uid);
  const gone = before.schema.resources.filter(({ uid }) => deleted.includes(uid));
  for (const resource of gone) requireDeletable(resource, definitions);
  requireMembers(before.schema, definitions);

  const schema = checkDefinitions(definitions, given.length === 1 ? given[0]?.uid : undefined);
  const placements = new Map(before.placements);
  for (const definition of given.filter((each) => !placements.has(each.uid))) {
    const home = adapterOf(definition) ? standInSchema : (revival?.tableSchema ?? tableSchema);
    placements.set(definition.uid, { tableSchema: home, revision: 0 });
  }
  const roles = proposal.roles ?? before.roles;
  const after = new Catalog(
    before.version,
    schema,
    roles,
    before.permissions,
    placements,
    undefined,
    locales,
  );
  const pairs = [
    ...schema.resources.map((next) => ({ old: before.schema.byUid(next.uid) ?? null, next })),
    ...gone.map((old) => ({ old, next: null })),
  ];
  checkAdapters(adapters, pairs);
  const moves = movesOf(before.schema, schema, choices, revival);
  const movesFrom = new Map(moves.map((move) => [move.old, move]));
  return { proposal, adapters, before, after, pairs, moves, movesFrom };
}
