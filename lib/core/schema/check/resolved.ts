import { pathFault } from '../../query/bind/inside';
import type { AccessRule } from '../definition';
import { checkDrafts } from '../drafts';
import { checkTemplates } from '../display-template';
import { checkLayout } from '../form-layout';
import { compileFormula, placed } from '../formula/compile';
import { FormulaError } from '../formula/syntax';
import { type Field, type Resource, shownField } from '../model';
import { ownerFieldOf } from '../owner';
import { checkFieldValue } from '../record';
import { checkMemberRules } from '../tenants/member-rules';
import { type Report, within } from './report';
import { checkRollup } from './rollup';
import { checkLocalized } from './localized';

function checkResolvedField(field: Field, report: Report): void {
  const { defaultValue = null, relations } = field.definition;
  if (defaultValue !== null) {
    const [problem] = checkFieldValue(field, defaultValue).problems ?? [];
    if (problem) report('defaultValue', `has a default that ${problem.message}`);
  }

  if (relations?.name !== undefined && field.relation?.name !== relations.name) {
    report('relations.name', `names its relation "${relations.name}", which is taken`);
  }

  const link = field.relation?.link;
  const inverse = relations?.inverse;
  const named = inverse === undefined ? undefined : link?.target.relations.get(inverse);
  if (link && inverse !== undefined && (named?.link !== link || named.forward)) {
    report(
      'relations.inverse',
      `names its inverse "${inverse}", which ${link.target.name} already has`,
    );
  }
}

function checkFormula({ fieldsByName, rollups }: Resource, field: Field, report: Report): void {
  const formula = field.definition.generatedFrom?.formula;
  if (formula === undefined) return;
  try {
    compileFormula(formula, field.type, new Map([...fieldsByName, ...rollups]));
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
    report('generatedFrom.formula', `has a mistake in its formula ${placed(error, formula)}`);
  }
}

function pathIndexFault(field: Field, keys: string[], unique = false): string | undefined {
  if (field.storage !== 'column' || !field.type.structured) return `"${field.name}" holds no JSON.`;
  return unique ? 'A unique index takes fields, not paths.' : pathFault(keys);
}

function checkIndexes(resource: Resource, report: Report): void {
  const seen = new Set<string>();
  for (const [position, { fields, unique }] of (resource.definition.indexes ?? []).entries()) {
    const path = `indexes.${position}.fields`;
    for (const name of fields) {
      const [head = '', ...keys] = name.split('.');
      const field = resource.fieldsByName.get(head);
      const fault = field && keys.length > 0 && pathIndexFault(field, keys, unique);
      if (fault) report(path, `"${name}" cannot be indexed. ${fault.replace(/\.$/, '')}`);
      else if (resource.rollups.has(head))
        report(path, `"${head}" is a rollup and cannot be indexed`);
      else if (!field) report(path, `An index names "${name}", which is not one of the fields`);
      else if (field.storage !== 'column')
        report(path, `"${name}" holds a list of keys and cannot be indexed`);
    }
    // A path takes three of an index's 32 columns.
    if (fields.length + 2 * fields.filter((name) => name.includes('.')).length > 32) {
      report(path, 'An index has too many paths');
    }
    if (new Set(fields).size < fields.length) report(path, 'An index names one field twice');
    if (seen.has(fields.join())) report(path, `There are two indexes on ${fields.join(', ')}`);
    seen.add(fields.join());
  }
}

function checkOwner(resource: Resource, report: Report): void {
  const { access, fields, ownerField } = resource.definition;
  const rules: (AccessRule | undefined)[] = [
    access,
    ...fields.map((field) => field.access),
  ].flatMap((rulesByAction) => Object.values(rulesByAction ?? {}));
  if (ownerFieldOf(resource)) return;
  if (ownerField !== undefined) {
    report(
      'ownerField',
      `ownerField "${ownerField}" must be a relation to one of users, or a string or uuid field`,
    );
  } else if (rules.flat().includes('owner')) {
    report('ownerField', 'The rule "owner" needs ownerField: the field that holds the owner\'s id');
  }
}

/** What can be checked only once relations are resolved. */
export function checkResolved(resource: Resource, report: Report): void {
  const { displayField } = resource.definition;
  for (const [position, { name, rollup }] of resource.definition.fields.entries()) {
    const field = shownField(resource, name);
    const reportField = within(report, `fields.${position}`, `The field "${name}"`);
    if (!field) continue;
    if (rollup) checkRollup(resource, field, reportField);
    else {
      checkResolvedField(field, reportField);
      checkFormula(resource, field, reportField);
    }
  }
  if (displayField !== undefined && resource.fieldsByName.get(displayField)?.storage !== 'column') {
    report('displayField', `displayField "${displayField}" must name a field that holds one value`);
  }
  checkTemplates(resource, report);
  checkIndexes(resource, report);
  checkOwner(resource, report);
  checkLocalized(resource, report);
  checkDrafts(resource, report);
  checkLayout(resource, report);
  checkMemberRules(resource, report);
}
