import { quote, SnaplineError, validationFailed } from '../../core/errors';
import type { Json } from '../../core/json/value';
import type { Field, Resource, Row } from '../../core/schema/model';
import type { Mappings, ModelMapping } from './mapping';
import { attribute } from './schema';

export function keyRefusal(id: Json, index: number): SnaplineError {
  const message = `id comes from the record's other fields, which make it ${quote(String(id))}. Leave it out.`;
  return validationFailed([{ field: 'id', rule: 'type', message }], index);
}

export function requireTable(resource: Resource, { model }: ModelMapping): void {
  if (model.kind !== 'view') return;
  throw new SnaplineError('FORBIDDEN', `${resource.name} is a view, which can only be read.`);
}

export function requireCreatable(resource: Resource, { model }: ModelMapping): void {
  const needed = model.fields.find(
    (each) =>
      each.type === 'Unsupported' &&
      !each.isOptional &&
      !each.isList &&
      !attribute(each, 'default'),
  );
  if (!needed) return;
  throw new SnaplineError(
    'VALIDATION_FAILED',
    `A record of ${resource.name} cannot be created: its model needs "${needed.name}", which Prisma cannot write.`,
  );
}

/** History, links and permissions all go by a record's id, so it never changes. */
export function requireSameKey(
  mappings: Mappings,
  resource: Resource,
  changed: Field[],
  row: Row,
  index: number,
): void {
  const key = mappings.sourcesOf(resource, resource.id);
  const details = changed
    .filter((field) => key.some((part) => part === mappings.columnOf(resource, field)))
    // A PUT that leaves out a part with a default keeps it.
    .filter(({ name }) => row[name] !== null)
    .map(({ name }) => ({
      field: name,
      rule: 'immutable',
      message: `${name} is part of the record's id, so it cannot change. Delete the record and create another.`,
    }));
  if (details.length > 0) throw validationFailed(details, index);
}
