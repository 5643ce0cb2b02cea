import type { Field } from '../../schema/model';
import { dayLength, hasTimeOfDay, partValue, periods } from '../derived/date-parts';
import type { DerivedOf } from '../derived/derived';
import { and, type Comparison, everything, type Filter } from '../filter';
import { resolveTimes } from '../relative-time';
import { bindComparison, type Subject } from './comparison';
import { bindPathTest } from './path-test';
import type { Scope } from './scope';

/**
 * A range of the field itself that holds the whole period in any zone. It decides nothing, and is
 * there so that the field's index is used.
 */
function around({ of, part }: DerivedOf<'part'>, test: Filter): Filter {
  if (test.kind !== 'compare') return everything;
  const { startOf, days } = periods[part];
  const bound = (comparison: Comparison, daysLater: number): Filter => {
    const time = new Date(startOf(String(test.value)) + daysLater * dayLength).toISOString();
    const value = /^(?!0000)\d{4}-/.test(time) ? of.type.fromTime?.(time) : undefined;
    return value === undefined ? everything : { kind: 'compare', field: of, comparison, value };
  };
  return and(
    test.comparison.startsWith('l') ? everything : bound('gte', -1),
    test.comparison.startsWith('g') ? everything : bound('lt', days + 1),
  );
}

/** For a date, `$now` is the day that it is in the query's zone. */
function withTimes(scope: Scope, { field, value, name }: Subject): unknown {
  if (scope.use === 'rule' || !field.type.fromTime) return value;
  const isDate = field.derived?.kind !== 'part' && !hasTimeOfDay(field);
  const clock: Field = isDate ? partValue(field, 'day', scope.zone) : field;
  return resolveTimes(clock, value, scope.now ?? Date.now, name);
}

/** One operator's test of a single value, stored or derived. */
export function bindValueTest(scope: Scope, subject: Subject, isExact = false): Filter {
  const { derived, type } = subject.field;
  if (derived?.kind === 'path' && type.schemaless) return bindPathTest(subject, derived, isExact);
  const test = bindComparison({ ...subject, value: withTimes(scope, subject) });
  return derived?.kind === 'part' ? and(around(derived, test), test) : test;
}
