import { rollupOptions } from '../query/derived/derived';
import type { ValueOptions } from '../schema/definition';
import { fieldTypeOf } from '../schema/fields';
import type { Field } from '../schema/model';
import { plainField } from '../schema/plain-field';
import type { AggregateFunction } from './request';

type Kind = Pick<Field, 'type' | 'options'>;

export const kindOf = (options: ValueOptions): Kind => ({ options, type: fieldTypeOf(options) });

/** A column of the table of groups. Its uid is what `having` and the sort call it. */
export function groupColumn(name: string, uid: string, { type, options }: Kind): Field {
  return plainField(name, uid, options, type);
}

/** Items are told apart as `contains` tells them apart, which is by their JSON. */
export function itemKindOf({ options: { items } }: Field): Kind {
  const kind = items && kindOf(items);
  return kind?.type.compare && !kind.type.canonical ? kind : kindOf({ type: 'json' });
}

/** A sum is worked out as a decimal, also one of numbers. */
export function resultKindOf(asked: AggregateFunction, field: Field): Kind {
  if (asked === 'sum') return kindOf({ type: 'decimal' });
  const { options, type } = rollupOptions(asked === 'countDistinct' ? 'count' : asked, field);
  return type ? { options, type } : kindOf(options);
}

export function takesFunction({ type }: Kind, asked: AggregateFunction): boolean {
  if (asked === 'countDistinct') return true;
  if (asked === 'sum' || asked === 'avg') return type.numeric === true;
  return type.numeric === true || type.textual === true || type.fromTime !== undefined;
}
