import type { Scope } from '../query/bind/scope';
import type { Filter } from '../query/filter';
import { type View, type Viewer, wholeView } from '../query/view';
import type { Action } from '../schema/definition';
import { type Field, type Resource, shownFields } from '../schema/model';
import type { PermissionFunctions } from './functions';
import type { Grant } from './grants';
import type { Policy } from './policy';

type WriteAction = Exclude<Action, 'read'>;

/** A project's read functions, which may take time to answer. */
export interface ReadFunctions extends Pick<PermissionFunctions, 'covers' | 'has'> {
  /** Has them answer, unless they already have during this request. */
  ask(resource: Resource, field?: Field): Promise<void>;
}

/**
 * The policy during one request. Questions about reading are asynchronous, because a project's read
 * functions are asked only when a request first needs their resource.
 */
export class RequestPolicy {
  constructor(
    private readonly policy: Policy,
    private readonly functions?: ReadFunctions,
  ) {}

  isExposed(resource: Resource): boolean {
    return this.policy.isExposed(resource);
  }

  grants(resource: Resource, action: WriteAction): Grant[] {
    return this.policy.grants(resource, action);
  }

  requireGrants(resource: Resource, action: WriteAction): Grant[] {
    return this.policy.requireGrants(resource, action);
  }

  fieldRows(resource: Resource, field: Field, action: 'create' | 'update'): Filter | null {
    return this.policy.fieldRows(resource, field, action);
  }

  asksAbout(resource: Resource, field: Field, action: 'create' | 'update'): boolean {
    return this.policy.asksAbout(resource, field, action);
  }

  /** Throws unless the caller may take this action on some record. */
  async requireAction(resource: Resource, action: Action): Promise<void> {
    if (action === 'read' && this.functions) await this.ask(resource);
    this.policy.requireGrants(resource, action);
  }

  /** Null when the caller may not read the resource. */
  async view(resource: Resource): Promise<View | null> {
    if (this.functions) await this.ask(resource);
    return this.policy.viewer(resource);
  }

  /** The records that the caller may link to by `key`. */
  async linkable(resource: Resource, key: Field): Promise<Filter> {
    if (this.functions) await this.ask(resource);
    return this.policy.linkable(resource, key);
  }

  /** A policy that answers every question about these resources at once. */
  async about(resources: Iterable<Resource>): Promise<Policy> {
    if (this.functions) for (const resource of resources) await this.ask(resource);
    return this.policy;
  }

  /**
   * Binds a query's names as the caller sees them, and throws if they may not read the resource.
   * `bind` must be pure: where there are read functions, a trial run shows which resources it needs.
   */
  async bind<Plan>(resource: Resource, bind: (scope: Scope) => Plan): Promise<Plan> {
    if (this.functions) {
      await this.requireAction(resource, 'read');
      await this.about(resourcesNeeded(resource, bind));
    }
    return bind(this.policy.scope(resource));
  }

  private async ask(resource: Resource): Promise<void> {
    const { policy, functions } = this;
    if (!functions?.covers(resource) || !policy.isExposed(resource)) return;
    if (functions.has(resource, 'read')) await functions.ask(resource);
    if (policy.grants(resource, 'read').length === 0) return;
    for (const field of shownFields(resource)) {
      if (!field.translates && policy.asksAbout(resource, field, 'read'))
        await functions.ask(resource, field);
    }
  }
}

/** Someone who may read everything gets at least as far through a query as any caller. */
function resourcesNeeded(resource: Resource, bind: (scope: Scope) => unknown): Set<Resource> {
  const needed = new Set<Resource>();
  const viewer: Viewer = (each) => {
    needed.add(each);
    return wholeView;
  };
  try {
    bind({ resource, view: wholeView, viewer });
  } catch {
    // The real run meets the same fault or an earlier one, and reports it in the caller's terms.
  }
  return needed;
}
