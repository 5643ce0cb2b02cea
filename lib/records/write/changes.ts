import { isDropped } from '../../core/access/field-rules';
import { isPlainObject, own, sameJson } from '../../core/json/value';
import type { Resource, Row } from '../../core/schema/model';
import type { Members } from '../code';
import type { Context } from '../context';
import { isDerivedMember, keysOf } from './body';
import { isRelationOperation, RelationWrite } from './nested/relation-write';
import { isStoredValue } from './warnings';

export interface Changes {
  /** The body without the values that the record already has. */
  body: Members;
  /** Whether an update with it would write anything. */
  hasEffect: boolean;
}

/** Compares a body with what the caller was `shown` of the record, and so gives nothing else away. */
export function changesTo(
  { caller }: Context,
  resource: Resource,
  shown: Row,
  sent: Members,
): Changes {
  const kept: [string, unknown][] = [];
  let hasEffect = false;
  for (const [name, value] of Object.entries(sent)) {
    const relation = resource.relations.get(name);
    const field = resource.fieldsByName.get(name) ?? relation?.field;
    if (value === undefined || field === resource.updatedAt) continue;
    if (isDerivedMember(resource, name)) continue;
    const isOperation =
      value instanceof RelationWrite || (relation && isRelationOperation(relation, value));
    const isBesideKey = field && field.name !== name && own(sent, field.name) !== undefined;
    const isPopulated = relation && !isOperation && [value ?? []].flat().every(isPlainObject);
    const isIgnored = field
      ? isDropped(field, 'update', caller) || (isBesideKey && isPopulated)
      : isPopulated;
    const isSame =
      !!field &&
      !isOperation &&
      Object.hasOwn(shown, field.name) &&
      (sameJson(shown[field.name], value) ||
        isStoredValue(field, relation ? keysOf(relation, value) : value, shown));
    hasEffect ||= !isIgnored && !isSame;
    // Without its key beside it, a populated record would be taken for the key.
    const guardsRecord =
      relation && relation.name !== name && own(sent, relation.name) !== undefined;
    if (!isSame || guardsRecord || (isPopulated && name === relation.name))
      kept.push([name, value]);
  }
  return { body: Object.fromEntries(kept), hasEffect };
}
