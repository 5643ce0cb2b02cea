import { SnaplineError } from '../errors';
import { and, everything, type Filter, nothing, or } from '../query/filter';
import type { Scope } from '../query/bind/scope';
import type { View, Viewer } from '../query/view';
import type { Action } from '../schema/definition';
import { type Field, type Resource, shownFields } from '../schema/model';
import { revealedFields } from '../schema/sources';
import { originalOf } from '../schema/locales/translations';
import type { Caller } from './caller';
import { dependsOnTime } from './conditions';
import { type FieldAction, fieldRule, rowsByFieldRule } from './field-rules';
import type { PermissionFunctions } from './functions';
import { functionGrantsOf, type Grant, grantsOf } from './grants';
import type { Rulebook } from './rulebook';
import { fileLinksOf } from './tenant-files';

/** 401 for a stranger, since signing in may help; otherwise 403. */
export function refusal(caller: Caller, message: string): SnaplineError {
  if (caller.via !== 'anonymous') return new SnaplineError('FORBIDDEN', message);
  return new SnaplineError(
    'UNAUTHENTICATED',
    'This needs credentials: send "Authorization: Bearer <token or key>".',
    { headers: { 'www-authenticate': 'Bearer' } },
  );
}

function viewOf(policy: Policy, resource: Resource): View | null {
  const grants = policy.grants(resource, 'read');
  if (grants.length === 0) return null;
  const byGrants = (field: Field): Filter | null => {
    const allowing = grants.filter((grant) => grant.allows(field));
    if (allowing.length === 0) return null;
    return allowing.length === grants.length
      ? everything
      : or(...allowing.map((grant) => grant.rows));
  };
  const rowsOf = (field: Field): Filter | null => {
    // A translation shows as its original's value, so one right covers them both.
    const granted = byGrants(originalOf(field));
    const ruled = policy.fieldRows(resource, originalOf(field), 'read');
    return granted && ruled && and(granted, ruled);
  };
  const fields = new Map(shownFields(resource).map((field) => [field, rowsOf(field)]));
  // A formula's value can be read only where all that it is worked out from can.
  for (const [field, sources] of revealedFields(resource)) {
    const needed = [field, ...sources].map(rowsOf);
    fields.set(field, needed.every((rows) => rows !== null) ? and(...needed) : null);
  }
  if (policy.showsDrafts && resource.status) fields.set(resource.status, everything);
  return {
    rows: or(...grants.map((grant) => grant.rows)),
    field: (field) => fields.get(field) ?? null,
  };
}

/** What a project's code adds to the rules that are stored. */
export interface PolicyCode {
  hides?(resource: Resource): boolean;
  functions?: PermissionFunctions;
  /** The same caller's policy without functions, which keeps its answers between calls. */
  plain?: Policy;
}

/** What one caller may do under one catalog. A record operation asks it through `RequestPolicy`. */
export class Policy {
  /** It has worked out a rule with `$now`, so a later request needs a new policy. */
  isTimed = false;
  readonly showsDrafts: boolean = false;
  private readonly grantsByKey = new Map<string, Grant[]>();
  private readonly views = new Map<Resource, View | null>();

  constructor(
    readonly rulebook: Rulebook,
    readonly caller: Caller,
    readonly code: PolicyCode = {},
  ) {}

  /** False for a resource with `exposeApi: false`, which only Snapline's own code reaches. */
  isExposed(resource: Resource): boolean {
    if (this.caller.via === 'system') return true;
    return resource.definition.exposeApi !== false && !this.code.hides?.(resource);
  }

  grants(resource: Resource, action: Action): Grant[] {
    const plain = this.plainFor(resource);
    if (plain) return plain.grants(resource, action);
    const key = `${action} ${resource.uid}`;
    let grants = this.grantsByKey.get(key);
    if (!grants) {
      grants = this.isExposed(resource) ? this.workOutGrants(resource, action) : [];
      this.grantsByKey.set(key, grants);
    }
    return grants;
  }

  requireGrants(resource: Resource, action: Action): Grant[] {
    const grants = this.grants(resource, action);
    if (grants.length === 0) throw this.refuse(resource, action);
    return grants;
  }

  readonly viewer: Viewer = (resource) => {
    const plain = this.plainFor(resource);
    if (plain) return plain.viewer(resource);
    let view = this.views.get(resource);
    if (view === undefined) {
      view = viewOf(this, resource);
      this.views.set(resource, view);
    }
    return view;
  };

  /**
   * The rows on which a field's own rules let the caller act, or null for none. A function closes a
   * field that has no other rule; those for writes are asked about each record, and not here.
   */
  fieldRows(resource: Resource, field: Field, action: FieldAction): Filter | null {
    const { functions } = this.code;
    const byRule = rowsByFieldRule(resource, field, action, this.caller);
    if (!functions?.has(resource, action, field)) return byRule;
    const rule = fieldRule(field, action);
    const stored = rule === undefined ? null : byRule;
    if (action !== 'read' || rule === false || stored === everything) return stored;
    const byFunction = functions.readable(resource, field);
    return stored && byFunction ? or(stored, byFunction) : (stored ?? byFunction);
  }

  /** Where a query about `resource` starts. Throws when the caller may not read it. */
  scope(resource: Resource): Scope {
    const view = this.viewer(resource);
    if (!view) throw this.refuse(resource, 'read');
    return { resource, view, viewer: this.viewer };
  }

  /** The records that the caller may link to by `key`: those on which they may read it. */
  linkable(resource: Resource, key: Field): Filter {
    const { role, key: apiKey } = this.caller;
    if (!this.isExposed(resource) && role === 'admin' && !apiKey?.scope) return everything;
    const view = this.viewer(resource);
    return view ? and(view.rows, view.field(key) ?? nothing) : nothing;
  }

  /** Whether a function decides this action on the field, since nothing else allows it. */
  asksAbout(resource: Resource, field: Field, action: FieldAction): boolean {
    if (!this.code.functions?.has(resource, action, field)) return false;
    const rule = fieldRule(field, action);
    if (rule === undefined || rule === false) return rule === undefined;
    return rowsByFieldRule(resource, field, action, this.caller) !== everything;
  }

  private plainFor(resource: Resource): Policy | undefined {
    const { plain, functions } = this.code;
    return plain && !functions?.covers(resource) ? plain : undefined;
  }

  private workOutGrants(resource: Resource, action: Action): Grant[] {
    const { rulebook, caller } = this;
    const { functions } = this.code;
    if (action !== 'read' && resource.definition.readOnly) return [];
    // A tenant's files follow the permissions of the records that use them.
    this.isTimed ||= [
      ...rulebook.permissionsOf(resource).filter((permission) => permission.action === action),
      ...fileLinksOf(resource).flatMap(({ owner }) => rulebook.permissionsOf(owner)),
    ].some(dependsOnTime);
    const grants = grantsOf(rulebook, resource, action, caller);
    if (!functions?.has(resource, action)) return grants;
    const rows = action === 'read' ? functions.readable(resource) : everything;
    if (!rows) return grants;
    return [...grants, ...functionGrantsOf(rulebook, resource, action, caller, rows)];
  }

  private refuse(resource: Resource, action: Action): SnaplineError {
    if (resource.definition.readOnly && action !== 'read' && this.viewer(resource)) {
      return new SnaplineError('FORBIDDEN', `${resource.name} is a view, which can only be read.`);
    }
    const who = this.caller.key?.scope ? 'This key' : `The role "${this.caller.role}"`;
    return refusal(this.caller, `${who} may not ${action} ${resource.name}.`);
  }
}
