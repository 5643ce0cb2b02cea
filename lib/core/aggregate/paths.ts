import { quote } from '../errors';
import { limitExceeded, type Limits } from '../limits';
import { follow, requireReadable, type Scope } from '../query/bind/scope';
import { bindValue } from '../query/bind/value';
import { everything } from '../query/filter';
import { invalidQuery } from '../query/problem';
import type { Relation } from '../schema/model';
import type { GroupKey, Operand, Step } from './plan';

/** What is left of a path after its relations, and the source of which that names a value. */
interface End {
  source: number;
  scope: Scope;
  name: string;
  /** The whole path, as the caller wrote it. */
  path: string;
  /** It has gone through a to-many relation. */
  many: boolean;
}

export type BoundPath = Operand & Pick<GroupKey, 'filter'> & Pick<End, 'many'>;

/**
 * Binds the paths of one aggregate, and collects the steps that they take. `bindValue` could follow
 * to-one relations too, but with a lookup for each record, where a step is one join for all of them.
 */
export class Paths {
  readonly steps: Step[] = [];

  constructor(
    private readonly scope: Scope,
    private readonly limits: Limits,
  ) {}

  /** Follows the relations at the start of a path. */
  walk(path: string): End {
    const names = path.split('.');
    if (names.includes('')) {
      throw invalidQuery(path, 'syntax', `The path ${quote(path)} has an empty name.`);
    }
    let end: End = { source: 0, scope: this.scope, name: path, path, many: false };
    for (const [at, name] of names.slice(0, -1).entries()) {
      if (!end.scope.resource.relations.has(name) || names[at + 1] === '_count') break;
      if (at >= this.limits.filterDepth) {
        throw limitExceeded(this.limits, 'filterDepth', `The path ${quote(path)} is too long.`);
      }
      end = { ...this.through(end, name), name: names.slice(at + 1).join('.') };
    }
    return end;
  }

  /** Call it once every path is walked, because a relation's keys share the step of its fields. */
  bind(end: End): BoundPath {
    const { source, scope, name, path, many } = end;
    const relation = scope.resource.relations.get(name);
    if (relation && relation.field?.storage !== 'column') return this.bindKeys(end, relation);
    const field = bindValue(scope, name.split('.'), path);
    return { source, field, filter: { source, path: name }, many };
  }

  private bindKeys(end: End, relation: Relation): BoundPath {
    const { source, scope, name } = end;
    const many = end.many || relation.many;
    const field = relation.forward ? relation.link.key : relation.target.id;
    const shared = this.sourceAfter(source, relation);
    if (shared > 0) {
      const filter = { source: shared, path: field.name };
      return { source: shared, field, filter, many };
    }
    const keys = { field, filter: { source, path: name }, many };
    if (!relation.forward) return { ...keys, source: this.through(end, relation.name).source };
    // The keys are this record's own data, whoever may read the records that they refer to.
    const on = requireReadable(scope, relation.link.field);
    return { ...keys, source: this.steps.push({ source, relation, on, where: everything }) };
  }

  private through(from: End, name: string): End {
    const { relation, crossing, scope } = follow(from.scope, name, from.path);
    const step = { source: from.source, relation, on: crossing.source, where: crossing.target };
    const source = this.sourceAfter(from.source, relation) || this.steps.push(step);
    return { ...from, source, scope, many: from.many || relation.many };
  }

  /** 0 when no path has taken this step. */
  private sourceAfter(source: number, relation: Relation): number {
    return this.steps.findIndex((step) => step.source === source && step.relation === relation) + 1;
  }
}
