import { randomUUID } from 'node:crypto';
import { validationFailed } from '../../core/errors';
import { type Json, sameJson } from '../../core/json/value';
import { defaultLimits } from '../../core/limits';
import type { PlannedStep } from '../../core/schema/diff';
import { mappedValue } from '../../core/schema/diff/conversion';
import { fieldAtUids, storedResource } from '../../core/views/names';
import { mapConditions, type Selection } from '../../core/views/shapes';
import type { Session } from '../../platform/database/session';
import {
  inWords,
  isDashboard,
  isDefaultOfSame,
  isNamesake,
  lockAll,
  mapSelections,
  readAll,
  remove,
  type Stored,
  toStored,
  write,
} from '../views/store';
import { hasSameKey } from './moves';
import { planned } from './outline';
import type { Transition } from './transition';

type Changes = Record<'made' | 'changed' | 'gone', Stored[]>;

const isSame = (a: Stored, b: Stored): boolean =>
  sameJson(JSON.parse(JSON.stringify(a)), JSON.parse(JSON.stringify(b)));

/** Names follow by themselves. A filter's values must follow the renamed values of a field. */
function followValues<Given extends Selection>({ moves, after }: Transition, stored: Given): Given {
  const resource = storedResource(after.schema, stored);
  if (!resource || !stored.filter) return stored;
  const filter = mapConditions(stored.filter, (condition) => {
    const field = fieldAtUids(resource, condition.path);
    const move = moves.find((each) => each.field === field);
    if (!move) return condition;
    const map = move.conversion.map ?? (hasSameKey(move) ? move.source?.conversion.map : undefined);
    const follow = (value: Json): Json => mappedValue({ ...move.conversion, map }, value) ?? value;
    const { value } = condition;
    return { ...condition, value: Array.isArray(value) ? value.map(follow) : follow(value) };
  });
  return { ...stored, filter };
}

function givenViews({ proposal, after }: Transition, stored: Stored[]): Stored[] {
  const given: Stored[] = [];
  for (const each of proposal.views?.given ?? []) {
    const content = toStored(after, each, defaultLimits);
    const rival = given.find(
      (other) => isNamesake(other, content) || isDefaultOfSame(other, content),
    );
    if (rival) {
      const message = isNamesake(rival, content)
        ? `The file has ${inWords(each)} twice.`
        : `Both ${inWords(rival)} and ${inWords(each)} are the default of one resource.`;
      const field = isDashboard(each) ? 'dashboards' : 'views';
      throw validationFailed([{ field, rule: 'unique', message }]);
    }
    const id = stored.find((other) => isNamesake(other, content))?.id ?? randomUUID();
    given.push({ ...content, id });
  }
  return given;
}

async function viewChanges(session: Session, transition: Transition): Promise<Changes> {
  const { proposal, after } = transition;
  const stored = await readAll(session);
  const given = givenViews(transition, stored);
  const changes: Changes = {
    made: given.filter(({ id }) => !stored.some((each) => each.id === id)),
    changed: [],
    gone: [],
  };
  for (const old of stored) {
    let next = given.find(({ id }) => id === old.id);
    // The views of a deleted resource are in no file, and wait for it to be restored.
    const isListed = isDashboard(old) || storedResource(after.schema, old) !== undefined;
    if (!next && isListed && proposal.views?.prune) {
      changes.gone.push(old);
      continue;
    }
    if (!next) {
      next = mapSelections(old, (each) => followValues(transition, each));
      const isReplaced = given.some((each) => isDefaultOfSame(each, old));
      if (isReplaced && !isDashboard(next)) next = { ...next, default: false };
    }
    if (!isSame(old, next)) changes.changed.push(next);
  }
  return changes;
}

export async function viewSteps(session: Session, transition: Transition): Promise<PlannedStep[]> {
  const { made, changed, gone } = await viewChanges(session, transition);
  const step = (verb: string) => (view: Stored) =>
    planned({ kind: 'changeView', description: `${verb} ${inWords(view)}.` });
  return [
    ...made.map(step('Create')),
    ...changed.map(step('Update')),
    ...gone.map((view) => ({ ...step('Delete')(view), dropsValues: true })),
  ];
}

export async function applyViews(session: Session, transition: Transition): Promise<void> {
  await lockAll(session);
  const { made, changed, gone } = await viewChanges(session, transition);
  for (const { id } of gone) await remove(session, id);
  for (const view of [...made, ...changed]) await write(session, view);
}
