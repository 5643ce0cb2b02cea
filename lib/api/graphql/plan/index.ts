import type { DocumentNode, GraphQLObjectType, OperationDefinitionNode } from 'graphql';
import type { Json } from '../../../core/json/value';
import type { Limits } from '../../../core/limits';
import { invalidQuery } from '../../../core/query/problem';
import { emptyQuery, type Query } from '../../../core/query/query';
import { fragmentsOf } from '../document';
import { transactionDirective } from '../schema/directives';
import { requireAffordable } from './cost';
import { type Export, exportedId, exportsOf } from './exports';
import { queryOf } from './query';
import { type Selected, selected, selectionOf, type Surroundings } from './selection';

/** A root field, planned. */
export interface Step extends Selected {
  query: Query;
}

export interface ValidOperation {
  document: DocumentNode;
  operation: OperationDefinitionNode;
  rootType: GraphQLObjectType;
  variables: Record<string, unknown>;
}

/** The ids that have been exported so far, by the names of their variables. */
export type Exported = Map<string, string>;

/** Making it plans every root field, and refuses what is too large. */
export class Plan {
  /** The root fields that are operations on records, in order. */
  readonly steps: Step[];
  readonly isTransaction: boolean;
  private readonly around: Surroundings;
  private readonly exports: Map<string, Export[]>;

  constructor(
    { document, operation, rootType, variables }: ValidOperation,
    private readonly limits: Limits,
  ) {
    this.around = { fragments: fragmentsOf(document), variables };
    const roots = selectionOf(rootType, [operation.selectionSet], this.around);
    const directives = operation.directives ?? [];
    this.isTransaction = directives.some(({ name }) => name.value === transactionDirective.name);
    this.exports = exportsOf(operation, roots, this.around);
    if (this.exports.size > 0 && !this.isTransaction) {
      throw invalidQuery(
        '@export',
        'export',
        '@export works only in a mutation with @transaction.',
      );
    }
    // An id changes neither the shape of a step nor its cost, so any stands in for it here.
    const standIns: Exported = new Map(
      [...this.exports.values()].flat().map(({ variable }) => [variable, '']),
    );
    this.steps = roots
      .filter(
        ({ field }) => field.extensions.meaning?.kind === 'operation' || field.extensions.custom,
      )
      .map((root) => this.stepOf(root, standIns));
    requireAffordable(roots, limits);
  }

  /** A root field with the exported ids in place of their variables. */
  stepOf(root: Selected, exported: Exported): Step {
    const variables = { ...this.around.variables, ...Object.fromEntries(exported) };
    const current = exported.size > 0 ? selected(root, { ...this.around, variables }) : root;
    const isCustom = current.field.extensions.custom !== undefined;
    return { ...current, query: isCustom ? emptyQuery() : queryOf(current, this.limits) };
  }

  noteExports({ key }: Step, answer: Json, exported: Exported): void {
    for (const each of this.exports.get(key) ?? []) {
      exported.set(each.variable, exportedId(each, answer));
    }
  }
}
