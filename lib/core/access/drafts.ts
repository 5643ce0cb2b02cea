import { SnaplineError } from '../errors';
import {
  equals,
  everything,
  type Filter,
  nothing,
  or,
  related,
  type RuleMark,
} from '../query/filter';
import { traitsOf } from '../schema/built-in';
import type { Action } from '../schema/definition';
import { hasDrafts } from '../schema/drafts';
import { originalOf } from '../schema/locales/translations';
import type { Field, Resource } from '../schema/model';
import { inverseOf } from '../schema/tenants/paths';
import type { Caller } from './caller';
import type { FieldAction } from './field-rules';
import { type Grant, grantsOf } from './grants';
import type { Permission } from './permission';
import { Policy, type PolicyCode } from './policy';
import type { Rulebook } from './rulebook';

type DraftWrite = 'create' | 'update';

/** A new draft has no stored row, so it must meet the filters as it is written. */
function permissionFor(action: DraftWrite, permission: Permission): Permission {
  const { role, fields, filters = [], checks = [] } = permission;
  if (action === 'update') return { ...permission, action };
  return { role, action, fields, checks: [...filters, ...checks] };
}

/** The two rules change places, so that the resource still has every word that it had. */
export function withDraftRule(resource: Resource, action: DraftWrite): Resource {
  const { access = {} } = resource.definition;
  const swapped = { ...access, [action]: access.draft, draft: access[action] };
  return { ...resource, definition: { ...resource.definition, access: swapped } };
}

/** The rules as they would be if what they say of `draft` were said of `action`. */
function withDraftAs(
  rulebook: Rulebook,
  resource: Resource,
  action: DraftWrite,
): [Rulebook, Resource] {
  const permissions = rulebook
    .permissionsOf(resource)
    .filter((permission) => permission.action === 'draft')
    .map((permission) => permissionFor(action, permission));
  return [{ permissionsOf: () => permissions }, withDraftRule(resource, action)];
}

/** The same caller, whose key may take `action` as far as it may draft. */
function withDraftScope(caller: Caller, { uid }: Resource, action: DraftWrite): Caller[] {
  const draft = caller.key?.scope?.[uid]?.draft;
  if (!caller.key || draft === undefined) return [];
  return [{ ...caller, key: { ...caller.key, scope: { [uid]: { [action]: draft } } } }];
}

/** What lets a caller save a new draft, or read and change one: `draft`, or the action itself. */
export function draftGrantsOf(
  rulebook: Rulebook,
  resource: Resource,
  action: DraftWrite,
  caller: Caller,
): Grant[] {
  if (!hasDrafts(resource) || caller.preview) return [];
  const asDraft = withDraftAs(rulebook, resource, action);
  return [caller, ...withDraftScope(caller, resource, action)].flatMap((each) => [
    ...grantsOf(rulebook, resource, action, each),
    ...grantsOf(...asDraft, action, each),
  ]);
}

/** A preview token reads its record, and the files of the fields that it may read. */
function previewGrants({ preview }: Caller, resource: Resource): Grant[] {
  if (!preview) return [];
  const mayRead = (field: Field): boolean =>
    field.system || preview.fields.includes(originalOf(field).uid);
  const grant = { checks: everything, fills: new Map() };
  if (resource.uid === preview.resourceUid) {
    return [{ ...grant, rows: equals(resource.id, preview.id), allows: mayRead }];
  }
  const uses = (traitsOf(resource).holdsFiles ? [...resource.incoming, ...resource.referrers] : [])
    .filter(({ owner, field }) => owner.uid === preview.resourceUid && mayRead(field))
    .map((link) => related(inverseOf(link), equals(link.owner.id, preview.id)));
  return uses.length > 0 ? [{ ...grant, rows: or(...uses), allows: () => true }] : [];
}

/** A file's rules are left unmarked, so that whoever is shown a draft is shown the files in it. */
export function asRule(resource: Resource, filter: Filter, on: RuleMark['on'] = 'stored'): Filter {
  if (filter === everything || filter === nothing || traitsOf(resource).holdsFiles) return filter;
  const terms = filter.kind === 'and' && !filter.rule ? filter.terms : [filter];
  return { kind: 'and', terms, rule: { resource, on } };
}

function asRules(resource: Resource, grant: Grant): Grant {
  return {
    ...grant,
    rows: asRule(resource, grant.rows),
    checks: asRule(resource, grant.checks, 'shown'),
    ifAllowed: grant.ifAllowed && asRules(resource, grant.ifAllowed),
  };
}

/** What one caller may do in a call that shows drafts over the live records, and saves drafts. */
export class DraftPolicy extends Policy {
  override readonly showsDrafts = true;
  private readonly known = new Map<string, Grant[]>();

  constructor(
    rules: Rulebook,
    caller: Caller,
    { hides, functions }: PolicyCode,
    /** Publishing takes the permission to write the live record, for which `draft` does not stand in. */
    private readonly isPublishing = false,
  ) {
    super(rules, caller, { hides, functions });
  }

  /** The records whose drafts the caller is shown. */
  readonly draftRows = (resource: Resource): Filter => {
    const { preview } = this.caller;
    if (!this.isExposed(resource)) return nothing;
    if (preview?.resourceUid === resource.uid) return equals(resource.id, preview.id);
    const grants = draftGrantsOf(this.rulebook, resource, 'update', this.caller);
    return asRule(resource, or(...grants.map(({ rows }) => rows)));
  };

  override grants(resource: Resource, action: Action): Grant[] {
    const key = `${action} ${resource.uid}`;
    let grants = this.known.get(key);
    if (!grants) {
      const plain = this.isExposed(resource) ? this.unmarked(resource, action) : [];
      this.known.set(key, (grants = plain.map((grant) => asRules(resource, grant))));
    }
    return grants;
  }

  override requireGrants(resource: Resource, action: Action): Grant[] {
    if (action === 'delete') {
      const message = `Deleting records of ${resource.name} cannot be saved as a draft. Leave out _draft, or unpublish them.`;
      throw new SnaplineError('INVALID_QUERY', message);
    }
    const isLiveOnly = action !== 'read' && !hasDrafts(resource);
    if (isLiveOnly && super.grants(resource, action).length > 0) throw noDrafts(resource);
    return super.requireGrants(resource, action);
  }

  override fieldRows(resource: Resource, field: Field, action: FieldAction): Filter | null {
    const rows = super.fieldRows(resource, field, action);
    const byPreview = previewGrants(this.caller, resource)
      .filter((grant) => action === 'read' && !traitsOf(resource).holdsFiles && grant.allows(field))
      .map((grant) => grant.rows);
    if (!rows && byPreview.length === 0) return null;
    return asRule(resource, or(rows ?? nothing, ...byPreview));
  }

  private unmarked(resource: Resource, action: Action): Grant[] {
    const { rulebook, caller } = this;
    if (action === 'read')
      return [...super.grants(resource, action), ...previewGrants(caller, resource)];
    if (action === 'delete' || !hasDrafts(resource)) return [];
    // A permission function cannot say whose drafts to show, so it gives no right to save one.
    return this.isPublishing
      ? super.grants(resource, action)
      : draftGrantsOf(rulebook, resource, action, caller);
  }
}

export function noDrafts({ name }: Resource): SnaplineError {
  const message = `${name} has no drafts. To turn them on, set "drafts": true in its definition.`;
  return new SnaplineError('INVALID_QUERY', message);
}
