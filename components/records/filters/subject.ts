import { ignoresValue, type Operator, takesList } from '@/lib/core/query/operators';
import { type Field, type Resource, shownField } from '@/lib/core/schema/model';
import { fieldLabel } from '../../data/labels';
import { withoutRules } from '../../data/value-text';
import { controlsOf } from '../../fields';
import { type FilterOperator, type Shape, shapeOf } from '../../fields/base/controls';

/** The field that a condition is about. */
export interface Subject {
  field: Field;
  /** `Album › Title`. */
  label: string;
  operators: FilterOperator[];
}

export function subjectAt(resource: Resource, path: string): Subject | null {
  const fields: Field[] = [];
  let owner: Resource | undefined = resource;
  for (const name of path.split('.')) {
    const field: Field | null | undefined =
      owner && (shownField(owner, name) ?? owner.relations.get(name)?.field);
    if (!field) return null;
    fields.push(field);
    owner = field.relation?.target;
  }
  const field = fields.at(-1);
  if (!field) return null;

  const shape = shapeOf(field);
  const isAlwaysSet = !shape.nullable && fields.length === 1;
  const all = controlsOf(field.definition.type).operators(shape);
  const useful = all.filter(({ operator }) => !(isAlwaysSet && ignoresValue(operator)));
  const operators = useful.length > 0 ? useful : all;
  return { field, label: fields.map(fieldLabel).join(' › '), operators };
}

/** The shape of the value that an operator takes, or null when it takes none. */
export function operandOf({ field, operators }: Subject, operator: Operator): Shape | null {
  if (ignoresValue(operator)) return null;
  const own = { ...shapeOf(field), label: 'Value', nullable: false, inFilter: true };
  // A field's rules say what may be stored, not what may be looked for.
  const shape = { ...own, options: withoutRules(own.options) };
  return operators.find((known) => known.operator === operator)?.operand?.(shape) ?? shape;
}

/** Whether a value entered for one operator can stay for the other. */
export function takeSameValue(a: Operator, b: Operator): boolean {
  return takesList(a) === takesList(b) && ignoresValue(a) === ignoresValue(b);
}
