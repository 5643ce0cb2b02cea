import { SnaplineError } from '../errors';
import { and, everything, type Filter, nothing, or } from '../query/filter';
import type { Scope } from '../query/bind/scope';
import type { View, Viewer } from '../query/view';
import type { Action } from '../schema/definition';
import type { Field, Resource } from '../schema/model';
import type { Caller } from './caller';
import { rowsByFieldRule } from './field-rules';
import { type Grant, grantsOf } from './grants';
import type { Rulebook } from './rulebook';

/** 401 for a stranger, since signing in may help; otherwise 403. */
export function refusal(caller: Caller, message: string): SnaplineError {
  if (caller.via !== 'anonymous') return new SnaplineError('FORBIDDEN', message);
  return new SnaplineError(
    'UNAUTHENTICATED',
    'This needs credentials: send "Authorization: Bearer <token or key>".',
    { headers: { 'www-authenticate': 'Bearer' } },
  );
}

function viewOf(resource: Resource, grants: Grant[], caller: Caller): View | null {
  if (grants.length === 0) return null;
  const byGrants = (field: Field): Filter | null => {
    const allowing = grants.filter((grant) => grant.allows(field));
    if (allowing.length === 0) return null;
    return allowing.length === grants.length
      ? everything
      : or(...allowing.map((grant) => grant.rows));
  };
  const rowsOf = (field: Field): Filter | null => {
    const granted = byGrants(field);
    const ruled = rowsByFieldRule(resource, field, 'read', caller);
    return granted && ruled && and(granted, ruled);
  };
  const fields = new Map(resource.fields.map((field) => [field, rowsOf(field)]));
  return {
    rows: or(...grants.map((grant) => grant.rows)),
    field: (field) => fields.get(field) ?? null,
  };
}

/** What one caller may do under one catalog. Every surface asks this, and nothing else. */
export class Policy {
  private readonly grantsByKey = new Map<string, Grant[]>();
  private readonly views = new Map<Resource, View | null>();

  constructor(
    private readonly rulebook: Rulebook,
    readonly caller: Caller,
  ) {}

  /** False for a resource with `exposeApi: false`, which only Snapline's own code reaches. */
  isExposed(resource: Resource): boolean {
    return resource.definition.exposeApi !== false || this.caller.via === 'system';
  }

  grants(resource: Resource, action: Action): Grant[] {
    const key = `${action} ${resource.uid}`;
    let grants = this.grantsByKey.get(key);
    if (!grants) {
      grants = this.isExposed(resource)
        ? grantsOf(this.rulebook, resource, action, this.caller)
        : [];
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
    let view = this.views.get(resource);
    if (view === undefined) {
      view = viewOf(resource, this.grants(resource, 'read'), this.caller);
      this.views.set(resource, view);
    }
    return view;
  };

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

  private refuse(resource: Resource, action: Action): SnaplineError {
    const who = this.caller.key?.scope ? 'This key' : `The role "${this.caller.role}"`;
    return refusal(this.caller, `${who} may not ${action} ${resource.name}.`);
  }
}
