import type { Json } from '../core/json/value';

export interface NullOperators {
  /** `false` asks for no value. */
  $exists?: boolean;
  /** `false` asks for a value. */
  $null?: boolean;
  $notNull?: boolean;
}

interface EqualityOperators<Value> extends NullOperators {
  $eq?: Value | null;
  $ne?: Value | null;
  $neq?: Value | null;
  $in?: readonly (Value | null)[];
  $nin?: readonly (Value | null)[];
}

interface RangeOperators<Value> extends EqualityOperators<Value> {
  $gt?: Value;
  $gte?: Value;
  $lt?: Value;
  $lte?: Value;
}

interface TextOperators<Value> extends RangeOperators<Value> {
  $contains?: string;
  $icontains?: string;
  $notContains?: string;
  $startsWith?: string;
  $endsWith?: string;
  /** An SQL pattern, with `%` and `_`. */
  $like?: string;
  $ilike?: string;
  $regex?: string;
  $iregex?: string;
  $similar?: string;
}

interface ItemOperators<Item> {
  $contains?: Item;
  $notContains?: Item;
}

/** What a filter may say about a field, for each kind of field. A bare value stands for `$eq`. */
export type ValueFilter<Value> = Value | null | EqualityOperators<Value>;
export type RangeFilter<Value> = Value | null | RangeOperators<Value>;
export type TextFilter<Value = string> = Value | null | TextOperators<Value>;
export type ListFilter<Item> = null | (EqualityOperators<readonly Item[]> & ItemOperators<Item>);
/** A list of keys matches when one of them does. */
export type KeysFilter<Key> = Key | null | (RangeOperators<Key> & ItemOperators<Key>);
/** An object needs `$eq`, or its members would be taken for paths. */
export type JsonFilter = string | number | boolean | null | EqualityOperators<Json>;
/** For a value inside JSON. One of another type than the operand does not match. */
export type InsideFilter =
  | JsonFilter
  | (Omit<TextOperators<string | number>, keyof ItemOperators<Json>> & ItemOperators<Json>);
/** For a part of a date, such as `2025-01`. */
export type PeriodFilter = RangeFilter<string>;

type InnerConditions<Members> = Partial<Members> & {
  $and?: readonly InnerConditions<Members>[];
  $or?: readonly InnerConditions<Members>[];
  $not?: InnerConditions<Members>;
};

/** `Members` has the filter of each path inside the object. */
export type ObjectFilter<Members> = null | (InnerConditions<Members> & NullOperators);
/** Each condition holds for some item. Those in `$some` hold for one and the same. */
export type ItemsFilter<Members> =
  null | (InnerConditions<Members> & NullOperators & { $some?: InnerConditions<Members> });
