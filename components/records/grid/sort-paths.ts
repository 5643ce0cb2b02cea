import { displayFieldOf } from '@/lib/core/schema/display';
import { type Field, isSortable, type Resource, shownFields } from '@/lib/core/schema/model';
import type { Rights } from '../../data/abilities';
import { fieldLabel } from '../../data/labels';
import { isExposed } from '../../data/records';

type RightsOn = (resource: Resource) => Rights;

/** The readable fields of the one record that a field leads to. */
function fieldsBeyond({ relation, storage }: Field, rightsOn: RightsOn): Field[] {
  if (!relation || storage !== 'column' || !isExposed(relation.target)) return [];
  return shownFields(relation.target).filter(rightsOn(relation.target).mayRead);
}

/** The path to the name that a relation's cell shows, with its field. */
export function namePath(field: Field, rightsOn: RightsOn): { path: string; of: Field } | null {
  if (!field.relation) return null;
  const of = displayFieldOf(field.relation.target);
  const isShown = !of.system && fieldsBeyond(field, rightsOn).includes(of);
  return isShown ? { path: `${field.relation.name}.${of.name}`, of } : null;
}

/** What a column's heading sorts by: a relation by the names that it shows, if they are sortable. */
export function headingSort(field: Field, rightsOn: RightsOn): string {
  const name = namePath(field, rightsOn);
  return name && isSortable(name.of) ? name.path : field.name;
}

/** The resource's sortable fields, and those of the records that it points at. */
export function sortChoices(
  resource: Resource,
  rightsOn: RightsOn,
): { value: string; label: string }[] {
  const fields = shownFields(resource).filter(rightsOn(resource).mayRead).filter(isSortable);
  const related = fields.flatMap((field) =>
    fieldsBeyond(field, rightsOn)
      .filter((each) => isSortable(each) && each.uid !== 'id')
      .map((each) => ({
        value: `${field.relation?.name}.${each.name}`,
        label: `${fieldLabel(field)} › ${fieldLabel(each)}`,
      })),
  );
  const own = fields.map((field) => ({
    value: headingSort(field, rightsOn),
    label: fieldLabel(field),
  }));
  return [...own, ...related.filter(({ value }) => !own.some((each) => each.value === value))];
}
