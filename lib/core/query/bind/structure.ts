import { quote } from '../../errors';
import type { Field, Structure } from '../../schema/model';
import { itemColumn, itemValue, membersOf, memberValue, someItem } from '../derived/members';
import { and, type Filter } from '../filter';
import { operatorNamed } from '../operators';
import { didYouMean, invalidQuery } from '../problem';
import { wholeView } from '../view';
import { shownIn } from '../language';
import { requireDerivable, requireReadable, type Scope } from './scope';

const isPosition = (key: string): boolean => /^-?\d{1,9}$/.test(key);

/** One step into an object, or to one position of a list. */
export function stepInto(of: Field, structure: Structure, key: string, name: string): Field {
  if (structure.list && isPosition(key)) return itemValue(of, structure, key);
  if (structure.list) {
    const message = `${quote(name)} has a value for each item of a list. Name one by its position, which starts at 0.`;
    throw invalidQuery(name, 'type', message);
  }
  const members = membersOf(structure);
  const member = members.find((each) => each.name === key);
  if (member) return memberValue(of, member);
  const names = members.map((each) => each.name);
  const hint = operatorNamed(key) ? ` Did you mean "$${key}"?` : didYouMean(key, names);
  throw invalidQuery(
    name,
    'unknown',
    `${quote(name)} leads nowhere: there is no inner field ${quote(key)}.${hint}`,
  );
}

/** Within an item, names are those of its fields. The caller may read them all, or none. */
function itemScope(scope: Scope, list: Field, structure: Structure): Scope {
  const fields = membersOf(structure).map((member) => ({
    ...memberValue(itemColumn, member),
    name: member.name,
  }));
  const resource = {
    ...scope.resource,
    name: `An item of ${list.name.replace(/:\w+$/, '')}`,
    fields,
    fieldsByName: new Map(fields.map((field) => [field.name, field])),
    relations: new Map(),
    rollups: new Map(),
  };
  return { ...scope, resource, view: wholeView };
}

/**
 * Where a path goes through a list of objects, it asks that some item matches the rest of it.
 * Undefined for any other path. With `orEnds`, the path may also end at the list.
 */
export function throughItems(
  scope: Scope,
  [head = '', ...keys]: string[],
  name: string,
  bind: (item: Scope, rest: string[]) => Filter,
  orEnds = false,
): Filter | undefined {
  const holder = scope.resource.fieldsByName.get(head);
  if (!holder?.structure) return undefined;
  const on = requireReadable(scope, holder);
  let field = shownIn(holder, scope);
  for (let at = 0; field.structure; at++) {
    const structure: Structure = field.structure;
    const key = keys[at];
    if (structure.list && (key === undefined ? orEnds : !isPosition(key))) {
      requireDerivable(scope, name);
      return and(on, someItem(field, bind(itemScope(scope, field, structure), keys.slice(at))));
    }
    if (key === undefined) break;
    field = stepInto(field, structure, key, name);
  }
  return undefined;
}
