import type { Json } from '@/lib/core/json/value';
import type { Field, Resource, Row } from '@/lib/core/schema/model';
import type { Rights } from '../../data/abilities';
import { type Filters, isGroup, type Term } from '../filters/condition';

/** The field that a path sets: `status`, `author` or `author.id`. */
function fieldAt(resource: Resource, path: string): Field | undefined {
  const [name = '', ...rest] = path.split('.');
  const field = resource.fieldsByName.get(name) ?? resource.relations.get(name)?.field ?? undefined;
  return rest.length === 0 || rest.join('.') === field?.relation?.link.key.name ? field : undefined;
}

function demanded(resource: Resource, term: Term): [Field, Json][] {
  if (isGroup(term)) {
    const needsAll = term.match === 'all' || term.conditions.length === 1;
    return needsAll ? term.conditions.flatMap((each) => demanded(resource, each)) : [];
  }
  const field = fieldAt(resource, term.path);
  if (!field || field.system || field.storage === 'children') return [];
  const { operator, value } = term;
  if (operator === 'contains' && field.type.list) return [[field, [value].flat()]];
  const listed = operator === 'in' && Array.isArray(value) ? value : [];
  const [only, ...others] = operator === 'eq' ? [value] : listed;
  if (only === undefined || others.length > 0) return [];
  return [[field, field.relation?.many ? [only] : only]];
}

/** The values that the filters ask of every record, and which a new one therefore starts with. */
export function seedOf(
  resource: Resource,
  filters: Filters,
  rights: Pick<Rights, 'mayWrite'>,
): Row {
  const values = demanded(resource, filters).filter(([field]) => rights.mayWrite(field, 'create'));
  return Object.fromEntries(values.map(([{ name }, value]) => [name, value]));
}
