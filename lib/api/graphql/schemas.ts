import type { GraphQLSchema } from 'graphql';
import { LRUCache } from 'lru-cache';
import type { Policy } from '../../core/access/policy';
import { fingerprintOf, capabilitiesOf } from '../capabilities';
import type { Context } from '../../records';
import type { Declared } from './custom/declared';
import { admittedFields, CustomFields } from './custom/fields';
import { buildSchema } from './schema';

const mostSchemas = 50;

/** Each caller's schema. Callers with the same rights share one, so there are about as many as roles. */
export class Schemas {
  private readonly shared = new LRUCache<string, GraphQLSchema>({ max: mostSchemas });
  private readonly byPolicy = new WeakMap<Policy, WeakRef<GraphQLSchema>>();
  private version = 0;

  constructor(private readonly declared: Declared) {}

  async of(context: Context): Promise<GraphQLSchema> {
    const { catalog } = context;
    const policy = await context.policy.about(catalog.schema.resources);
    const known = this.byPolicy.get(policy)?.deref();
    if (known) return known;
    if (catalog.version !== this.version) this.shared.clear();
    this.version = catalog.version;

    const allCapabilities = capabilitiesOf(policy, catalog);
    const admitted = admittedFields(this.declared, context.caller);
    const custom = new CustomFields(this.declared, admitted, allCapabilities);
    const key = fingerprintOf(allCapabilities) + admitted.map(({ position }) => position).join();
    const schema = this.shared.get(key) ?? buildSchema(allCapabilities, custom);
    this.shared.set(key, schema);
    this.byPolicy.set(policy, new WeakRef(schema));
    return schema;
  }
}
