import { quote } from '../../errors';
import type { Field } from '../../schema/model';
import { relatedValue, shownWhen } from '../derived/derived';
import { invalidQuery } from '../problem';
import { shownIn } from '../language';
import { follow, requireReadable, type Scope, unknownField } from './scope';
import { derivedAt } from './where';

export { bindInside, hasInside } from './inside';

/**
 * The one value that a path names for each record: a field, a relation's key or count, a value inside
 * a field, or any of those through to-one relations. It is null wherever the caller may not read it.
 */
export function bindValue(scope: Scope, path: string[], name = path.join('.')): Field {
  const derived = derivedAt(scope, path, name);
  if (derived) return shownWhen(derived.on, derived.field);
  const [head = '', ...rest] = path;
  const relation = scope.resource.relations.get(head);
  const field = scope.resource.fieldsByName.get(head) ?? relation?.field;
  if (field?.storage === 'column' && rest.length === 0) {
    return shownWhen(requireReadable(scope, field), shownIn(field, scope));
  }
  if (!field && !relation) throw unknownField(scope, head, name);
  const hop = follow(scope, head, name);
  if (hop.relation.many) {
    const message = `${quote(name)} has many values for each record of ${scope.resource.name}. Their number is "${head}._count".`;
    throw invalidQuery(name, 'type', message);
  }
  const beyond = bindValue(hop.scope, rest.length > 0 ? rest : ['id'], name);
  return shownWhen(hop.crossing.source, relatedValue(hop.relation, hop.crossing.target, beyond));
}
