import type { Json } from '../../../core/json/value';
import { type Shape, withoutRules } from '../../../core/schema/diff/shape';
import type { Field } from '../../../core/schema/model';
import { checkFieldValue } from '../../../core/schema/record';
import { checkStructure } from '../../../core/schema/structure/check-value';
import { mapValues } from '../../../core/schema/structure/walk';
import { compileValueCheck } from '../../../core/schema/value';

/** A field that checks only types and `required`, at every depth. */
export function withoutValidations(field: Field): Field {
  const options = withoutRules(field.options);
  if (!field.structure) return { ...field, check: compileValueCheck(options, field.type) };
  const structure = {
    ...field.structure,
    kinds: field.structure.kinds.map((kind) => ({
      ...kind,
      fields: kind.fields.map(withoutValidations),
    })),
  };
  const relaxed: Field = {
    ...field,
    options,
    structure,
    check: (input) => checkStructure(relaxed, structure, input),
  };
  return relaxed;
}

function innerReplacements({ structure }: Field, shape: Shape): [Field, Json | undefined][] {
  const kinds = shape.kinds ?? shape.items?.kinds ?? [];
  return (structure?.kinds ?? []).flatMap(({ fields }, kind) =>
    fields.flatMap((field, position): [Field, Json | undefined][] => {
      const member = kinds[kind]?.fields[position];
      return member ? [[field, member.replacement], ...innerReplacements(field, member)] : [];
    }),
  );
}

/** Does for inner values what a change does for a column: one that fails takes its replacement, and a missing one its default. */
export function mender(field: Field, to: Shape): (value: Json) => Json {
  const replacements = new Map(innerReplacements(field, to));
  const mend = (inner: Field, value: Json): Json => {
    const { required, defaultValue = null } = inner.definition;
    const replacement = replacements.get(inner);
    if (inner === field) return value;
    if (value === null && required) return replacement ?? defaultValue;
    return replacement !== undefined && checkFieldValue(inner, value).problems
      ? replacement
      : value;
  };
  return (value) => (field.structure ? mapValues(field, value, mend) : value);
}
