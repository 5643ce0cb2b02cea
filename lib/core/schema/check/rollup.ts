import { isSnaplineError } from '../../errors';
import { figureOf, whereOfRollup } from '../../query/bind/rollup';
import { bindWhere } from '../../query/bind/where';
import { didYouMean } from '../../query/problem';
import { conditionsOf, emptyQuery } from '../../query/query';
import { seesAll, wholeView } from '../../query/view';
import type { Rollup } from '../definition';
import { takesRanges } from '../fields/field-type';
import type { Field, Resource } from '../model';
import type { Report } from './report';

const mostRollups = 20;
const mostConditions = 50;

/** The options that are about a stored value. */
const storedOptions = [
  'required',
  'unique',
  'searchable',
  'defaultValue',
  'generatedFrom',
  'relations',
  'validations',
] as const;

function sourceFault({ function: fn, field: name }: Rollup, target: Resource): string | undefined {
  if (name === undefined)
    return fn === 'count' ? undefined : `needs the field to take the ${fn} of`;
  const of = target.fieldsByName.get(name);
  const uses = `rolls up "${name}" of ${target.name}`;
  if (target.rollups.has(name)) return `${uses}, which is a rollup itself`;
  if (!of) return `${uses}, which has no such field. Change or remove the rollup first`;
  if (of.storage !== 'column') return `${uses}, which holds a list of keys`;
  const fits = fn === 'min' || fn === 'max' ? takesRanges(of.type) : of.type.numeric;
  return fn === 'count' || fits
    ? undefined
    : `${uses}, but ${of.options.type} values have no ${fn}`;
}

function checkFigure(resource: Resource, declared: Field, rollup: Rollup, report: Report): void {
  try {
    if (conditionsOf({ ...emptyQuery(), where: [whereOfRollup(rollup)] }) > mostConditions) {
      return report('rollup.where', `has a rollup with over ${mostConditions} conditions`);
    }
    const scope = { resource, view: wholeView, viewer: seesAll };
    const { type } = figureOf(scope, declared, rollup, bindWhere).field.options;
    if (type !== declared.definition.type) {
      report('type', `is a rollup whose values are of type ${type}, so that must be its type`);
    }
  } catch (error) {
    if (!isSnaplineError(error)) throw error;
    report(
      'rollup.where',
      `has a rollup whose filter does not fit: ${error.message.replace(/[.?]$/, '')}`,
    );
  }
}

export function checkRollup(resource: Resource, declared: Field, report: Report): void {
  const { definition } = declared;
  const { rollup } = definition;
  if (!rollup) return;
  for (const option of storedOptions) {
    const isSet = [definition[option] ?? false].flat().some((value) => value !== false);
    if (isSet) report(option, `is a rollup, which is not stored, so it cannot have "${option}"`);
  }
  if ([...resource.rollups.values()].indexOf(declared) === mostRollups) {
    report('rollup', `is one rollup too many: a resource has at most ${mostRollups}`);
  }
  const relation = resource.relations.get(rollup.relation);
  if (!relation) {
    const hint =
      didYouMean(rollup.relation, [...resource.relations.keys()]).replace(/\?$/, '') ||
      ' Change or remove the rollup first';
    const message = `rolls up "${rollup.relation}", which is not a relation of ${resource.name}.${hint}`;
    return report('rollup.relation', message);
  }
  const fault = sourceFault(rollup, relation.target);
  if (fault) report('rollup.field', fault);
  else checkFigure(resource, declared, rollup, report);
}
