import type { GraphQLObjectType } from 'graphql';
import type { OperationNames } from '../../capabilities/names';

/** What a field of the schema stands for. The plan is made from these. */
export type Meaning =
  | { kind: 'operation'; operation: keyof OperationNames; resourceUid: string }
  | { kind: 'value'; field: string }
  /** An inner relation is named by its path, with the kinds on the way. */
  | { kind: 'relation'; relation: string; many: boolean; isInner?: true }
  /** Each field below it is a relation to count. */
  | { kind: 'counts' }
  /** The records of a page or of an upsert. */
  | { kind: 'records' };

/** What a member of a filter stands for. */
export type FilterMeaning = 'value' | 'json' | 'one' | 'many' | 'presence';

declare module 'graphql' {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- They must match the library's.
  interface GraphQLFieldExtensions<_TSource, _TContext, _TArgs> {
    meaning?: Meaning;
  }
  interface GraphQLInterfaceTypeExtensions {
    /** The type of each kind of block. */
    kinds?: ReadonlyMap<string, GraphQLObjectType>;
  }
  interface GraphQLInputFieldExtensions {
    meaning?: FilterMeaning;
  }
}
