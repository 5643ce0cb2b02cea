import type { Permission } from '../../core/access/permission';
import type { Rulebook } from '../../core/access/rulebook';
import { quote, SnaplineError } from '../../core/errors';
import { adapterOf, type Resource, type Schema } from '../../core/schema/model';
import type { Locale } from '../../core/schema/definition';

export interface Role {
  name: string;
  description: string | null;
  /** Its users can do nothing until they have turned on two-factor. */
  requiresSecondFactor?: boolean;
}

/** Where a resource's table is, and the catalog version that last changed its meaning. */
export interface Placement {
  tableSchema: string;
  revision: number;
}

/** All definitions, roles and permissions at one version. It never changes; it is replaced. */
export class Catalog implements Rulebook {
  /** Some resource is kept outside PostgreSQL. */
  readonly usesAdapters: boolean;

  constructor(
    readonly version: number,
    readonly schema: Schema,
    readonly roles: Role[],
    /** By resource uid. */
    readonly permissions: ReadonlyMap<string, Permission[]>,
    /** By resource uid. */
    readonly placements: ReadonlyMap<string, Placement>,
    /** When each resource was made, by uid. One that is not stored yet has no time. */
    private readonly createdAt: ReadonlyMap<string, Date> = new Map(),
    /** The default first. */
    readonly locales: Locale[] = [],
  ) {
    this.usesAdapters = schema.resources.some(({ definition }) => adapterOf(definition));
  }

  oldestFirst(): Resource[] {
    const timeOf = ({ uid }: Resource): number => this.createdAt.get(uid)?.getTime() ?? Date.now();
    return this.schema.resources.toSorted((a, b) => timeOf(a) - timeOf(b));
  }

  permissionsOf(resource: Resource): Permission[] {
    return this.permissions.get(resource.uid) ?? [];
  }

  placementOf(resource: Resource): Placement {
    const placement = this.placements.get(resource.uid);
    if (!placement) throw new Error(`The resource ${resource.name} is not in this catalog.`);
    return placement;
  }

  /** For management, which also reaches resources that the API does not expose. */
  resourceNamed(name: string): Resource {
    const resource = this.schema.find(name);
    if (resource) return resource;
    throw new SnaplineError('RESOURCE_NOT_FOUND', `There is no resource ${quote(name)}.`);
  }

  roleNamed(name: string): Role {
    const role = this.roles.find((each) => each.name === name);
    if (role) return role;
    throw new SnaplineError('RECORD_NOT_FOUND', `There is no role ${quote(name)}.`);
  }

  /** The built-in resource of people who can sign in. */
  get users(): Resource {
    const users = this.schema.byUid('users');
    if (!users) throw new Error('The built-in resource users is missing from the database.');
    return users;
  }
}
