import { traitsOf } from '../built-in';
import { fieldTypeOf } from '../fields';
import { longestCode } from '../locales/translations';
import { adapterOf, type Field, type Resource } from '../model';
import { isBuiltInField, longestName } from '../names';
import { ownerFieldOf } from '../owner';
import { sourcesOf } from '../sources';
import type { Report } from './report';

/** Leaves room for the suffix of a translation's column. */
const longestLocalizedName = longestName - longestCode - 2;

function whyNotLocalized(resource: Resource, field: Field): string | undefined {
  const { definition } = field;
  if (adapterOf(resource.definition)) return 'its records are not kept in PostgreSQL';
  if (isBuiltInField(resource.uid, field.uid)) return 'it is built in';
  if (traitsOf(resource).holdsAccounts)
    return 'the fields of an account are the claims of its user';
  if (definition.rollup) return 'it is a rollup, which is worked out for each reader';
  if (fieldTypeOf(definition).relationOf) {
    return 'it links to other records. Put it into an object field, and localize that';
  }
  if (ownerFieldOf(resource) === field || resource.tenancy?.tenant.role === field) {
    return 'it decides who has access';
  }
  const link = resource.incoming.find(({ key }) => key === field);
  if (link) return `${link.owner.name}.${link.field.name} refers to records by its value`;
  if (
    definition.generatedFrom &&
    !sourcesOf(resource, field).some((each) => each.definition.localized)
  ) {
    return 'none of the fields that it is made from is localized';
  }
  if (field.name.length <= longestLocalizedName) return undefined;
  return `its name has more than ${longestLocalizedName} characters`;
}

export function checkLocalized(resource: Resource, report: Report): void {
  for (const [position, { name, localized }] of resource.definition.fields.entries()) {
    const field = localized && (resource.fieldsByName.get(name) ?? resource.rollups.get(name));
    const reason = field && whyNotLocalized(resource, field);
    if (reason) report(`fields.${position}.localized`, `"${name}" cannot be localized: ${reason}`);
  }
}
