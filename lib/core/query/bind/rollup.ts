import { isSnaplineError } from '../../errors';
import { defaultLimits } from '../../limits';
import type { Rollup } from '../../schema/definition';
import type { Field } from '../../schema/model';
import { rollupValue } from '../derived/derived';
import { and, everything, type Filter } from '../filter';
import { parameterOf } from '../parse/parameter';
import { parseWhere } from '../parse/where';
import type { Where } from '../query';
import { shownIn } from '../language';
import { follow, type Guarded, requireReadable, type Scope, unknownField } from './scope';

const parsed = new WeakMap<Rollup, Where>();

export function whereOfRollup(rollup: Rollup): Where {
  const where = parsed.get(rollup) ?? {
    kind: 'and',
    terms: parseWhere(parameterOf(rollup.where ?? {}), defaultLimits),
  };
  parsed.set(rollup, where);
  return where;
}

/** `bindWhere`, which in its turn binds rollups. */
type BindWhere = (scope: Scope, where: Where) => Filter;

/** Throws what a query for the same figure would. Its filter is in UTC and the default language for every reader. */
export function figureOf(scope: Scope, declared: Field, rollup: Rollup, bind: BindWhere): Guarded {
  const hop = follow({ ...scope, zone: undefined, use: 'rollup' }, rollup.relation);
  const of = hop.relation.target.fieldsByName.get(rollup.field ?? 'id');
  if (!of) throw unknownField(hop.scope, rollup.field ?? 'id');
  const where = and(
    hop.crossing.target,
    of.system ? everything : requireReadable(hop.scope, of),
    bind({ ...hop.scope, locale: undefined }, whereOfRollup(rollup)),
  );
  const { derived, type, options } = rollupValue(
    hop.relation,
    where,
    rollup.function,
    shownIn(of, scope),
  );
  return { field: { ...declared, derived, type, options }, on: hop.crossing.source };
}

/** Null if the caller may not read the field, or one of those that it is worked out from. */
export function rollupFor(scope: Scope, declared: Field, bind: BindWhere): Guarded | null {
  const { rollup } = declared.definition;
  const own = scope.view.field(declared);
  if (!rollup || !own) return null;
  try {
    const { field, on } = figureOf(scope, declared, rollup, bind);
    return { field, on: and(own, on) };
  } catch (error) {
    if (isSnaplineError(error) && error.code === 'FORBIDDEN') return null;
    throw error;
  }
}
