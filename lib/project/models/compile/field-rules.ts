import { traitsOf } from '../../../core/schema/built-in';
import { usualOwnerNames } from '../../../core/schema/owner';
import { isModel, type Model, type ModelAccess } from '../define';
import type { FieldPermission } from '../fields';
import { keyFieldName } from './field';

/** A model, or an `access` that has the fields' rules in `fields`. */
export type AccessSource = Pick<Model, '$shape' | 'name'> | ModelAccess | undefined;

const holdsAccounts = (name = ''): boolean => traitsOf({ uid: name.toLowerCase() }).holdsAccounts;

interface FieldRules {
  byName: Map<string, FieldPermission>;
  /** Where the owner's id may be, the likeliest first. */
  ownerFields: string[];
}

export function fieldRulesIn(source: AccessSource): FieldRules {
  const model = isModel(source) ? source : undefined;
  // What is no model is an `access`.
  const access = (model ? model.access : (source as ModelAccess | undefined)) ?? {};
  const byName = new Map(Object.entries(access.fields ?? {}));
  const toUsers: string[] = [];
  const keyNames = new Map<string, string>();
  for (const [name, field] of Object.entries(model?.fields ?? {})) {
    if (field.type === 'id') continue;
    const rules = { ...byName.get(name), ...(field.access ?? field.permission) };
    const keyName = field.type === 'relation' ? keyFieldName(name, field) : name;
    if (field.type === 'relation' && holdsAccounts(field.model)) toUsers.push(keyName);
    keyNames.set(name, keyName);
    byName.set(name, rules).set(keyName, rules);
  }
  const named = access.ownerField ?? model?.ownerField;
  if (named !== undefined) return { byName, ownerFields: [keyNames.get(named) ?? named] };
  if (holdsAccounts(model?.name)) return { byName, ownerFields: ['id'] };
  return { byName, ownerFields: [...usualOwnerNames, ...(toUsers.length === 1 ? toUsers : [])] };
}
