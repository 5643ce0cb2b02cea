import { slugScopes } from '../../../core/schema/slugs';
import { isActive, type Move } from '../moves';
import { linksAtRisk } from '../tenant-links';
import { checkConstraints, markProblems, problemsIn, replaceBreach } from './constraints';
import { crossings } from './crossings';
import { isEmpty } from './settle';
import { numberSlugs } from './slugs';
import { fillOf, type Staging } from './staging';
import { stageValues } from './values';

function needsStage(staging: Staging, move: Move): boolean {
  if (move.rereads || move.regenerates) return true;
  if (move.old) return staging.sourcesChange(move);
  return move.field.definition.required === true || !isEmpty(move.field, fillOf(move));
}

async function tally(staging: Staging, move: Move): Promise<void> {
  const table = staging.tableOf(move);
  const [counts = []] = await staging.run(
    `select count(*), count(*) filter (where fate <> 'converted'),
      count(*) filter (where fate in ('mapped', 'lost')), count(*) filter (where fate = 'lost')
    from ${table} where rule is null`,
  );
  const [changed = 0, altered = 0, overwritten = 0, lost = 0] = counts.map(Number);
  const faults = `select id, before as value, rule, message from ${table} where rule is not null`;
  const problems = await problemsIn(staging, faults);
  staging.record(move, { changed, altered, overwritten, lost, problems });
}

/** False if the field is no slug that must be unique. */
async function numberAllSlugs(staging: Staging, move: Move): Promise<boolean> {
  const scopes = slugScopes(move.resource, move.field);
  for (const scope of scopes) await numberSlugs(staging, move, scope);
  return scopes.length > 0;
}

/** Comes last, because a record's tenant depends on the new values of other links. */
async function checkTenants(staging: Staging): Promise<void> {
  const links = linksAtRisk(staging.transition);
  for (const link of links) {
    const move = staging.transition.moves.find(({ field }) => field === link.field);
    if (!move) continue;
    if (!staging.isStaged(move)) {
      const { query } = await crossings(staging, move, link);
      if ((await staging.count(`(${query}) breach`)) === 0) continue;
      await stageValues(staging, move);
    }
    const breach = await crossings(staging, move, link);
    if (move.conversion.replacement !== undefined) {
      await replaceBreach(staging, move, breach);
      await checkConstraints(staging, move);
    }
    await markProblems(staging, move, breach);
    await tally(staging, move);
  }
}

/** Works out every new value, and every record that stands in the way. */
export async function stageMoves(staging: Staging): Promise<void> {
  for (const move of staging.transition.moves.filter(isActive)) {
    if (!needsStage(staging, move)) continue;
    await stageValues(staging, move);
    if (move.field.definition.unique) await numberAllSlugs(staging, move);
    await checkConstraints(staging, move);
    await tally(staging, move);
  }
  // The other fields of a compound index have their new values only now.
  for (const move of staging.transition.moves) {
    if (move.field.definition.unique || !staging.isStaged(move)) continue;
    if (await numberAllSlugs(staging, move)) await tally(staging, move);
  }
  await checkTenants(staging);
}
