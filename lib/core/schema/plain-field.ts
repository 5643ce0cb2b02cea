import type { ValueOptions } from './definition';
import type { FieldType } from './fields/field-type';
import type { Field } from './model';
import { compileValueCheck } from './value';

/** A field that no resource defines, for a value that is filtered and sorted as a column is. */
export function plainField(
  name: string,
  uid: string,
  options: ValueOptions,
  type: FieldType,
): Field {
  return {
    uid,
    name,
    definition: { uid, name, type: options.type },
    system: false,
    storage: 'column',
    type,
    options,
    check: (input) => compileValueCheck(options, type)(input),
    relation: null,
  };
}
