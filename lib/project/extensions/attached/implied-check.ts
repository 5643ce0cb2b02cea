import { reachesOut } from '../../../core/query/derived/batch';
import { and, equals, everything, type Filter, not, or } from '../../../core/query/filter';
import type { Field, Row } from '../../../core/schema/model';
import { evaluateRules } from '../../../records/evaluate';
import type { Adapter } from '../../../storage/adapter';

type Test = Exclude<Filter, { kind: 'and' | 'or' | 'not' }>;

function testsIn(filter: Filter): Test[] {
  if ('terms' in filter) return filter.terms.flatMap(testsIn);
  return filter.kind === 'not' ? testsIn(filter.term) : [filter];
}

const fieldOf = (test: Test): Field | null =>
  test.kind === 'related' ? test.relation.field : reachesOut(test.field) ? null : test.field;

/**
 * What an update must meet when its function gave no `check`: it leaves the relations that `where`
 * uses as they were, or else `where` still holds. A relation to many records counts as changed when
 * `where` would judge it otherwise.
 */
export async function impliedCheck(adapter: Adapter, where: Filter, stored: Row): Promise<Filter> {
  const tests = testsIn(where).filter(
    (test) => test.kind === 'related' || test.field.relation || reachesOut(test.field),
  );
  if (tests.length === 0) return everything;
  const lists = tests.filter((test) => fieldOf(test)?.storage !== 'column');
  const keys = new Set(
    tests.flatMap((test) => (lists.includes(test) ? [] : (fieldOf(test) ?? []))),
  );
  const held = await evaluateRules(adapter, lists, [stored]);
  const unchanged = and(
    ...[...keys].map((field) => equals(field, stored[field.name] ?? null)),
    ...lists.map((test) => (held(test, stored) ? test : not(test))),
  );
  return or(unchanged, where);
}
