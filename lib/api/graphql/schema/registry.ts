import type { GraphQLNamedType } from 'graphql';
import type { Capabilities } from '../../capabilities';
import type { Relation, Resource } from '../../../core/schema/model';
import type { CustomFields } from '../custom/fields';

/** The types of one schema in the making, which refer to each other in circles. */
export class TypeRegistry {
  private readonly types = new Map<string, GraphQLNamedType>();
  private readonly byUid: Map<string, Capabilities>;

  constructor(
    allCapabilities: Capabilities[],
    readonly custom?: CustomFields,
  ) {
    this.byUid = new Map(
      allCapabilities.map((capabilities) => [capabilities.resource.uid, capabilities]),
    );
  }

  /** The type of this name, made on first use. */
  named<Type extends GraphQLNamedType>(name: string, make: (name: string) => Type): Type {
    if (!this.types.has(name)) this.types.set(name, make(name));
    // Each name is asked for by one maker only.
    return this.types.get(name) as Type;
  }

  /** Undefined when the caller may not read the resource. */
  readable({ uid }: Resource): Capabilities | undefined {
    const capabilities = this.byUid.get(uid);
    return capabilities?.actions.includes('read') ? capabilities : undefined;
  }

  targetOf({ name, target }: Relation): Capabilities {
    const capabilities = this.byUid.get(target.uid);
    if (!capabilities)
      throw new Error(`The relation ${name} is in the schema, but its target is not.`);
    return capabilities;
  }
}
