import type { FieldInput, Generation } from '../definition';
import { fieldTypes } from '../fields';
import { kindOf } from '../formula/values';
import { sameName, systemFieldNames } from '../names';
import { sourceNames } from '../sources';
import { checkFileOptions } from './file';
import type { FindField, Report } from './report';
import { checkValueOptions } from './value-options';

/** The shortest chain of sources that leads from the field back to it, if there is one. */
function cycleOf(field: FieldInput, find: FindField): string[] | null {
  const chains = new Map([[field, [field.name]]]);
  for (const [current, chain] of chains) {
    for (const name of sourceNames(current)) {
      const source = find(name);
      if (source === field) return [...chain, name];
      if (source && !chains.has(source)) chains.set(source, [...chain, name]);
    }
  }
  return null;
}

/** The formula itself is checked once relations are resolved, and their keys have a type. */
function checkFormulaField(field: FieldInput, find: FindField, report: Report): void {
  if (!kindOf(fieldTypes[field.type])) {
    report('generatedFrom', 'has a formula, so it must hold a number, text, a date or a boolean');
  }
  const cycle = cycleOf(field, find);
  if (cycle) report('generatedFrom.formula', `is worked out from itself: ${cycle.join(' uses ')}`);
}

function checkGeneration(
  field: FieldInput,
  how: Generation,
  find: FindField,
  report: Report,
): void {
  const source = find(how.sourceField);
  const path = 'generatedFrom.sourceField';
  if (!fieldTypes[field.type].freeText) {
    report('generatedFrom', 'is generated, so its type must be string or text');
  }
  if (!source)
    report(path, `is generated from "${how.sourceField}", which is not one of the fields`);
  else if (!fieldTypes[source.type].compare) {
    report(path, `cannot be generated from "${source.name}", which is of type ${source.type}`);
  } else if (cycleOf(field, find)) report(path, 'is generated from itself');

  if ((how.transform === 'prefix' || how.transform === 'suffix') && !how[how.transform]) {
    report(`generatedFrom.${how.transform}`, `needs the text of its ${how.transform}`);
  }
}

export function checkField(field: FieldInput, find: FindField, report: Report): void {
  const type = fieldTypes[field.type];
  if (systemFieldNames.some((name) => sameName(name, field.name))) {
    report('name', 'is built in: every record has id, created_at and updated_at');
  }
  checkValueOptions(field, report);
  checkFileOptions(field, report);
  if (field.searchable && !type.textual && !type.relationOf) {
    report(
      'searchable',
      `cannot be searchable: it is of type ${field.type}, not text or a relation`,
    );
  }
  if (field.sortable && !type.compare && !type.relational) {
    report('sortable', `cannot be sortable: values of type ${field.type} have no order`);
  }
  const { generatedFrom, defaultValue = null } = field;
  if (generatedFrom?.formula !== undefined) checkFormulaField(field, find, report);
  else if (generatedFrom) checkGeneration(field, generatedFrom, find, report);
  if (generatedFrom && defaultValue !== null) {
    report('defaultValue', 'is generated, so it cannot have a default');
  }
  if (type.relational && !field.relations) {
    report('relations', 'is a relation and needs "relations", with a resource and a type');
  } else if (!type.relational && field.relations) {
    report('relations', 'has "relations", which only a field of type relation takes');
  }
}
