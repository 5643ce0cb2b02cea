import type { Json } from '../../json/value';
import type { ValueOptions } from '../definition';
import { fieldTypes } from '../fields';
import type { Field } from '../model';
import { kindsOf } from '../structure/layout';

/** The kind of value that a field holds, without its rules. It is stored with each conversion. */
export interface Shape extends Pick<ValueOptions, 'type' | 'enumValues'> {
  items?: Shape;
  /** The values are a relation's keys. */
  key?: true;
  /** Of an object, which has one, or of blocks. */
  kinds?: KindShape[];
}

export interface KindShape {
  uid: string;
  name: string;
  fields: MemberShape[];
}

/** An inner field. In the shape that a change leads to, it has the resolutions for its values. */
export interface MemberShape extends Shape {
  uid: string;
  name: string;
  map?: { from: Json; to: Json }[];
  first?: true;
  replacement?: Json;
}

export function holdsObjects({ kinds, items }: Shape): boolean {
  return (kinds ?? items?.kinds) !== undefined;
}

export function withoutRules({ type, enumValues, items }: ValueOptions): Shape {
  return {
    type,
    ...(fieldTypes[type].enumerated && { enumValues }),
    ...(items && { items: withoutRules(items) }),
  };
}

/** For a definition that is not resolved yet, in which an inner relation's keys are any JSON. */
export function declaredShape(options: ValueOptions): Shape {
  const kinds = kindsOf(options).map(({ uid = '', name, fields }) => ({
    uid,
    name,
    fields: fields.map((inner) => ({
      ...declaredShape(fieldTypes[inner.type].relationOf ? { type: 'json' } : inner),
      uid: inner.uid ?? inner.name,
      name: inner.name,
    })),
  }));
  return withKinds(withoutRules(options), kinds);
}

function withKinds(shape: Shape, kinds: KindShape[]): Shape {
  if (kinds.length === 0) return shape;
  return shape.items ? { ...shape, items: { ...shape.items, kinds } } : { ...shape, kinds };
}

/** `choicesFor` gives the resolutions for an inner field, by the uids that lead to it. */
export function shapeOf(
  field: Field,
  choicesFor?: (inner: Field, uids: string[]) => Pick<MemberShape, 'map' | 'first' | 'replacement'>,
): Shape {
  const single = withoutRules(field.options);
  if (field.structure) {
    const kinds = field.structure.kinds.map(({ uid, name, fields }) => ({
      uid,
      name,
      fields: fields.map((inner) => ({
        ...shapeOf(
          inner,
          choicesFor && ((deeper, uids) => choicesFor(deeper, [uid, inner.uid, ...uids])),
        ),
        ...choicesFor?.(inner, [uid, inner.uid]),
        uid: inner.uid,
        name: inner.name,
      })),
    }));
    return withKinds(single, kinds);
  }
  if (!field.relation) return single;
  const key: Shape = { ...single, key: true };
  return field.storage === 'column' ? key : { type: 'array', items: key, key: true };
}
