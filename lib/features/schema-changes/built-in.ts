import { type ErrorDetail, validationFailed } from '../../core/errors';
import { sameJson } from '../../core/json/value';
import { traitsOf } from '../../core/schema/built-in';
import type { Definition, FieldDefinition } from '../../core/schema/definition';
import { isBuiltInField, sameName } from '../../core/schema/names';

function withoutLabels(field: FieldDefinition | undefined): object {
  const { displayName, description, ...rest } = field ?? {};
  // `false` and absent mean the same, and forms send either.
  return Object.fromEntries(
    Object.entries(rest).filter(([key, value]) => value !== false || key === 'defaultValue'),
  );
}

function extraFieldFault(field: FieldDefinition): string | null {
  if (sameName(field.name, 'password')) return 'has the name under which a password is sent';
  const hasDefault = (field.defaultValue ?? null) !== null;
  if (field.required && !hasDefault && field.generatedFrom?.sourceField !== 'email') {
    return 'is required, so it needs a default: sign-up sends only an email address and a password';
  }
  const isUnique = field.unique || field.relations?.type === 'one-to-one';
  return isUnique && hasDefault
    ? 'is unique and has a default, so only one user could sign up'
    : null;
}

/** Refuses a change to `users` or `media` that sign-in, sign-up or uploads would not survive. */
export function checkBuiltIn(before: Definition, after: Definition): void {
  const isBuiltIn = ({ uid }: FieldDefinition): boolean => isBuiltInField(before.uid, uid);
  const details: ErrorDetail[] = [];
  const report = (field: string, message: string): void =>
    void details.push({ field, rule: 'builtIn', message });

  for (const property of ['name', 'idType'] as const) {
    if (before[property] === after[property]) continue;
    report(property, `${before.name} is built in, so its ${property} cannot change.`);
  }
  for (const field of before.fields.filter(isBuiltIn)) {
    const now = after.fields.find(({ uid }) => uid === field.uid);
    const mayBeRenamed = now && traitsOf(before).addedFields.includes(field.uid);
    const expected = mayBeRenamed ? { ...field, name: now.name } : field;
    if (sameJson(withoutLabels(expected), withoutLabels(now))) continue;
    const message = `The field "${field.name}" of ${before.name} is built in: only its displayName and description can change.`;
    report(now ? `fields.${after.fields.indexOf(now)}` : 'fields', message);
  }
  for (const [position, field] of after.fields.entries()) {
    const fault =
      isBuiltIn(field) || !traitsOf(before).holdsAccounts ? null : extraFieldFault(field);
    if (fault) report(`fields.${position}`, `The field "${field.name}" of users ${fault}.`);
  }
  if (details.length > 0) throw validationFailed(details);
}
