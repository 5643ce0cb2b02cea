import type { KeyScope } from '../../../core/access/caller';
import { type ErrorDetail, quote, validationFailed } from '../../../core/errors';
import { own } from '../../../core/json/value';
import { type PermissionAction, permissionActions } from '../../../core/schema/definition';
import { type Resource, type Schema, shownField, shownFields } from '../../../core/schema/model';

/** A scope as the API has it: resource name, to action, to field names. `*` is every field. */
export type KeyPermissions = Record<string, Record<string, string[]>>;

type Report = (path: string, message: string) => void;

function storedActions(
  resource: Resource,
  given: Record<string, string[]>,
  report: Report,
): KeyScope[string] {
  const stored: KeyScope[string] = {};
  for (const [name, fieldNames] of Object.entries(given)) {
    const action = permissionActions.find((each) => each === name);
    if (!action) {
      report(`.${name}`, `${quote(name)} is not one of ${permissionActions.join(', ')}`);
      continue;
    }
    const uids = fieldNames.flatMap((fieldName) => {
      const field = shownField(resource, fieldName);
      if (!field && fieldName !== '*')
        report(`.${name}`, `${resource.name} has no field ${quote(fieldName)}`);
      return field ? [field.uid] : [];
    });
    stored[action] = fieldNames.includes('*') ? '*' : [...new Set(uids)];
  }
  return stored;
}

export function toStoredScope(schema: Schema, permissions: KeyPermissions): KeyScope {
  const problems: ErrorDetail[] = [];
  const scope = new Map<string, KeyScope[string]>();
  for (const [name, given] of Object.entries(permissions)) {
    const report: Report = (path, message) => {
      const field = `permissions.${name}${path}`.slice(0, 200);
      if (problems.length < 100)
        problems.push({ field, rule: 'unknown', message: `${field}: ${message}.` });
    };
    const resource = schema.find(name);
    if (!resource) report('', `there is no resource ${quote(name)}`);
    else if (scope.has(resource.uid)) report('', `${resource.name} is named twice`);
    else scope.set(resource.uid, storedActions(resource, given, report));
  }
  if (problems.length > 0) throw validationFailed(problems);
  return Object.fromEntries(scope);
}

/** Resources and fields that have since been removed are left out. */
export function toPermissions(schema: Schema, scope: KeyScope): KeyPermissions {
  const entries = schema.resources.flatMap((resource) => {
    const stored = own(scope, resource.uid);
    if (!stored) return [];
    const namesFor = (action: PermissionAction): [PermissionAction, string[]][] => {
      const uids = stored[action];
      if (uids === undefined) return [];
      if (uids === '*') return [[action, ['*']]];
      return [
        [
          action,
          uids.flatMap(
            (uid) => shownFields(resource).find((field) => field.uid === uid)?.name ?? [],
          ),
        ],
      ];
    };
    return [[resource.name, Object.fromEntries(permissionActions.flatMap(namesFor))] as const];
  });
  return Object.fromEntries(entries);
}
