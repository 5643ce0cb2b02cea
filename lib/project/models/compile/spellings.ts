import { isPlainObject } from '../../../core/json/value';
import { traitsOf } from '../../../core/schema/built-in';
import type { FieldPermission } from '../fields';
import { mistakeIn } from '../mistake';
import type { Draft } from './draft';

/** JSONExpress keeps these on `users` and never shows them, so its models do not say so. */
const credentialFields = ['passwordHash', 'tokenVersion'];

function restrict({ source, fields }: Draft, name: string, rules: FieldPermission): void {
  const field = fields?.get(name);
  if (!field || field.type === 'id') {
    throw mistakeIn(source, `access.fields names "${name}", which is not a field of this model.`);
  }
  const key = field.permission ? 'permission' : 'access';
  fields?.set(name, { ...field, [key]: { ...rules, ...field[key] } });
}

/** Moves what JSONExpress has inside a model's `access` to where Snapline has it. */
export function respell(draft: Draft): void {
  if (isPlainObject(draft.model.access)) {
    const { ownerField = draft.model.ownerField, fields = {}, ...access } = draft.model.access;
    draft.model = { ...draft.model, access, ...(ownerField !== undefined && { ownerField }) };
    for (const [name, rules] of Object.entries(fields)) restrict(draft, name, rules);
  }
  if (!traitsOf({ uid: draft.model.name.toLowerCase() }).holdsAccounts) return;
  for (const name of credentialFields.filter((each) => draft.fields?.has(each))) {
    restrict(draft, name, { read: false });
  }
}
