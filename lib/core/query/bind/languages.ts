import { inEveryLanguage } from '../../schema/locales/translations';
import { isEveryLanguage, shownIn } from '../language';
import type { Shape } from './plan';
import type { Scope } from './scope';

/** A shape of stored fields, in the language of the call. */
export function inLanguage(scope: Scope, shape: Shape): Shape {
  if (!shape.resource.definition.locales || scope.locale === undefined) return shape;
  if (!isEveryLanguage(scope)) {
    const fields = shape.fields.map(({ field, on }) => ({ field: shownIn(field, scope), on }));
    return { ...shape, fields };
  }
  return {
    ...shape,
    fields: shape.fields.flatMap(({ field, on }) =>
      [...(field.languages?.values() ?? [field])].map((each) => ({ field: each, on })),
    ),
    byLanguage: shape.fields.flatMap(({ field }) => (field.languages ? field : [])),
    // A translation's values are laid out as its original's are.
    inside: shape.inside?.flatMap((inner) =>
      (inner.holder.languages ? inEveryLanguage(inner.holder) : [inner.holder]).map(({ name }) => ({
        ...inner,
        holder: { ...inner.holder, name },
      })),
    ),
  };
}
