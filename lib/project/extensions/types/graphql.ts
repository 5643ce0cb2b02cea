import type { Row } from '../../../core/schema/model';
import type { AuthUser, CodeContext } from './context';

/** A type as GraphQL spells it, such as `[Album!]!`, or one made with the `graphql` package. */
export type GraphqlTypeRef = string | { toString(): string; toJSON(): string };

export interface ResolverContext extends CodeContext {
  /** `user`, under JSONExpress's name. */
  userPayload: AuthUser | undefined;
}

/** `id` is taken for an `ID`. A resolver can state the types of its other arguments. */
type Arguments = Record<string, unknown> & { id: string };

export interface GraphqlArgument {
  type: GraphqlTypeRef;
  defaultValue?: unknown;
  description?: string | null;
}

export interface GraphqlField<Parent = Row> {
  type: GraphqlTypeRef;
  args?: Record<string, string | GraphqlArgument>;
  description?: string | null;
  deprecationReason?: string | null;
  /** `public` or roles. Unset: anyone signed in, or for a field of a type, all who can reach the type. */
  access?: boolean | string | readonly string[];
  /** Unset, the parent's member of the field's name. */
  resolve?(parent: Parent, args: Arguments, ctx: ResolverContext): unknown;
}

export interface GraphqlTypes {
  /** The type of a resource's records, by the resource's name. */
  getType(resource: string): GraphqlTypeRef;
}

export type GraphqlFields<Parent = Row> =
  | Record<string, GraphqlField<Parent>>
  | ((types: GraphqlTypes) => Record<string, GraphqlField<Parent>>);

/** What code adds to the GraphQL schema. */
export interface GraphqlExtension<T = Row> {
  /** For the type of the resource's records. */
  typeFields?: GraphqlFields<T>;
  queryFields?: GraphqlFields;
  mutationFields?: GraphqlFields;
  /** Object types for the fields to answer with, by name. */
  types?: Record<string, Record<string, string | GraphqlField>>;
}
