import { isSnaplineError } from '../errors';
import { isPlainObject, own } from '../json/value';
import { defaultLimits } from '../limits';
import { bindWhere } from '../query/bind/where';
import { and, type Filter, not, nothing, or, related } from '../query/filter';
import { ignoresValue, operatorNamed, takesList } from '../query/operators';
import { listItems } from '../query/parse/condition';
import { mentionsNow, resolveTimes } from '../query/relative-time';
import { seesAll, wholeView } from '../query/view';
import type { Resource } from '../schema/model';
import type { Caller } from './caller';
import {
  type Comparison,
  comparisonsIn,
  type Condition,
  conditionsOf,
  innerConditions,
  isComparison,
  type Permission,
} from './permission';
import { joinRelated, splitAlternatives } from './same-record';
import { hopsOf, trailOf } from './trail';

/** A claim by its whole name, which may be a URL, or else by a dotted path. Null is no claim. */
export function claimOf({ claims }: Caller, name: string): unknown {
  const step = (value: unknown, key: string): unknown =>
    isPlainObject(value) ? own(value, key) : undefined;
  return own(claims, name) ?? name.split('.').reduce(step, claims) ?? undefined;
}

/** A condition's own value, at the moment `now`. Throws for a relative time that is misspelt. */
export function fixedOperand(resource: Resource, condition: Comparison, now: number): unknown {
  const { field: path, value = null } = condition;
  const operator = operatorNamed(condition.operator);
  if (!operator || ignoresValue(operator)) return null;
  const given = takesList(operator) ? listItems(value, defaultLimits) : value;
  const field = mentionsNow(given) && trailOf(resource, path)?.field;
  return field ? resolveTimes(field, given, now, path) : given;
}

/** What a condition compares with; undefined when the caller lacks its claim. */
export function operandOf(
  resource: Resource,
  condition: Comparison,
  caller: Caller,
  now: number,
): unknown {
  return condition.claim === undefined
    ? fixedOperand(resource, condition, now)
    : claimOf(caller, condition.claim);
}

/** Whether what the permission allows may change as time passes. */
export function dependsOnTime(permission: Permission): boolean {
  return comparisonsIn(conditionsOf(permission)).some(({ value }) => mentionsNow(value));
}

/** Throws when the condition does not fit the resource. */
export function bindCondition(resource: Resource, condition: Comparison, operand: unknown): Filter {
  const operator = operatorNamed(condition.operator);
  if (!operator) return nothing;
  return bindWhere(
    { resource, view: wholeView, viewer: seesAll, use: 'rule' },
    {
      kind: 'condition',
      path: condition.field.split('.'),
      operator,
      value: ignoresValue(operator) ? null : operand,
    },
  );
}

/** Binds conditions for one caller at one moment. */
class Binder {
  /** How many conditions could not be bound, for want of a claim that fits. */
  private unknowns = 0;

  constructor(
    private readonly caller: Caller,
    private readonly now: number,
  ) {}

  all(resource: Resource, conditions: Condition[]): Filter {
    const alternatives = splitAlternatives(resource, conditions);
    if (alternatives) return or(...alternatives.map((each) => this.all(resource, each)));
    return and(...joinRelated(resource, conditions).map((each) => this.one(resource, each)));
  }

  private one(resource: Resource, condition: Condition): Filter {
    if (isComparison(condition)) return this.comparison(resource, condition);
    if ('any' in condition) return or(...condition.any.map((each) => this.one(resource, each)));
    const hops = hopsOf(resource, condition.field);
    const target = hops?.at(-1)?.target;
    if (!hops || !target) return this.unknown();
    const unknownsBefore = this.unknowns;
    const inner = this.all(target, innerConditions(condition));
    const some = hops.reduceRight((where, hop) => related(hop, where), inner);
    if ('some' in condition) return some;
    // Negating "matches no row" would turn a missing claim into a permission.
    return this.unknowns > unknownsBefore ? nothing : not(some);
  }

  private comparison(resource: Resource, condition: Comparison): Filter {
    try {
      const operand = operandOf(resource, condition, this.caller, this.now);
      if (operand === undefined || !operatorNamed(condition.operator)) return this.unknown();
      return bindCondition(resource, condition, operand);
    } catch (error) {
      if (isSnaplineError(error)) return this.unknown();
      throw error;
    }
  }

  private unknown(): Filter {
    this.unknowns++;
    return nothing;
  }
}

/** A missing claim, or one of the wrong type, matches no row, whatever the operator. */
export function bindConditions(
  resource: Resource,
  conditions: Condition[],
  caller: Caller,
  now = Date.now(),
): Filter {
  return new Binder(caller, now).all(resource, conditions);
}
