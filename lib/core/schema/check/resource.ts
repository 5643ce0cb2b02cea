import type { Definition } from '../definition';
import { reservedResources, sameName, systemFieldNames } from '../names';
import { checkField } from './field';
import { checkRelation } from './relation';
import { type Report, within } from './report';
import { checkInnerFields } from './structure';

function checkFields(definition: Definition, all: Definition[], report: Report): void {
  // Nothing can be generated from a rollup, which has no value when a record is written.
  const stored = definition.fields.filter((field) => !field.rollup);
  const byName = new Map(stored.map((field) => [field.name, field]));
  const names = new Set<string>();
  const uids = new Set<string>(systemFieldNames);
  for (const [position, field] of definition.fields.entries()) {
    const reportField = within(report, `fields.${position}`, `The field "${field.name}"`);
    if (names.has(field.name.toLowerCase())) {
      reportField(
        'name',
        'has the name of an earlier field; names are unique without regard to case',
      );
    }
    if (uids.has(field.uid)) reportField('uid', 'has the uid of another field');
    names.add(field.name.toLowerCase());
    uids.add(field.uid);

    checkField(field, (name) => byName.get(name), reportField);
    checkInnerFields(field, { owner: definition, all }, within(report, `fields.${position}`));
    if (field.relations) {
      checkRelation({ owner: definition, field, options: field.relations }, all, reportField);
    }
  }
}

/** What can be checked before relations are resolved. */
export function checkResource(definition: Definition, all: Definition[], report: Report): void {
  const { name, uid } = definition;
  const reserved = reservedResources.find((candidate) => sameName(candidate, name));
  if (reserved && uid !== reserved) {
    report('name', `The name "${name}" is built in or reserved; choose another`);
  }
  if (definition.singleton && (definition.tenant || reserved)) {
    const reason = reserved
      ? 'it is built in'
      : 'for one record in each tenant, use a one-to-one relation';
    report('singleton', `${name} cannot be a singleton: ${reason}`);
  }
  if (definition.readOnly && !definition.source) {
    report('readOnly', `readOnly is for an adapter's views. Use permissions to protect ${name}`);
  }
  checkFields(definition, all, report);
}
