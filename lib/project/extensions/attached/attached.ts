import type { Action } from '../../../core/schema/definition';
import type { Field, Resource } from '../../../core/schema/model';
import { sameName } from '../../../core/schema/names';
import { own } from '../../../core/json/value';
import type {
  Extensions,
  FieldCode,
  PermissionFn,
  QueryListener,
  RecordHooks,
  ResourceCode,
} from '../types';
import { originalOf } from '../../../core/schema/locales/translations';

type HookName = keyof RecordHooks;

/** All the code for one resource. */
export class Attached {
  readonly entries: ResourceCode[];
  readonly listeners: QueryListener[];
  /** Whether the resource or a field of it has a permission function. */
  readonly hasFunctions: boolean;
  readonly hasValidators: boolean;

  constructor(
    readonly resource: Resource,
    { resources = [], listeners = [] }: Extensions,
  ) {
    this.entries = resources.filter(({ name }) => sameName(name, resource.name));
    this.listeners = listeners.filter((each) => each.onBeforeQuery ?? each.onAfterQuery);
    this.hasFunctions = this.entries.some(hasFunctions);
    this.hasValidators = this.entries.some(
      ({ validate, fields = {} }) =>
        validate ?? Object.values(fields).some((each) => each.validator),
    );
  }

  hasHook(...names: HookName[]): boolean {
    const isIn = (hooks: Partial<Record<HookName, unknown>> = {}): boolean =>
      names.some((name) => hooks[name]);
    return this.entries.some(({ hooks, queryHooks }) => isIn(hooks) || isIn(queryHooks));
  }

  codeOf(field: Field): FieldCode[] {
    return this.entries.flatMap(({ fields = {} }) => own(fields, originalOf(field).name) ?? []);
  }

  functions(action: Action, field?: Field): PermissionFn[] {
    if (!field) return this.entries.flatMap(({ permission }) => permission?.[action] ?? []);
    if (action === 'delete') return [];
    return this.codeOf(field).flatMap(
      ({ permission = {} }) =>
        permission[action] ?? (action === 'read' ? [] : (permission.write ?? [])),
    );
  }

  /** How a message names one of the resource's hooks. */
  label(hook: HookName): string {
    return `The ${hook} hook of ${this.resource.name}`;
  }
}

export function hasFunctions({ permission, fields = {} }: ResourceCode): boolean {
  const rules = [permission, ...Object.values(fields).map((field) => field.permission)];
  return rules.some((byAction = {}) => Object.values(byAction).flat().some(Boolean));
}
