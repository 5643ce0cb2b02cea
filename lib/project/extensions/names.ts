import type { Catalog } from '../../platform/catalog/catalog';
import { conflict, type Proposal } from '../../features/schema-changes/proposal';
import { shownField } from '../../core/schema/model';
import { sameName } from '../../core/schema/names';
import type { Extensions, ResourceCode } from './types';

/** Endpoints alone need no resource. */
function needsResource({ hooks, queryHooks, permission, fields, validate }: ResourceCode): boolean {
  const parts = [hooks, queryHooks, permission, fields];
  return validate !== undefined || parts.some((part = {}) => Object.keys(part).length > 0);
}

/** Code finds its resource and fields by name, so after a rename its rules would no longer hold. */
export function requireNamesKept(
  { resources = [] }: Extensions,
  { schema }: Catalog,
  { definitions, fromCode }: Proposal,
): void {
  const refused = (name: string): Error =>
    conflict(
      `The project's code has rules for ${name}, which a rename would lose. Add the same for the new name first.`,
    );
  const coded = resources.filter(needsResource);
  const codeFor = (name: string): ResourceCode[] =>
    coded.filter((each) => sameName(each.name, name));
  const namesField = (resource: string, field: string): boolean =>
    codeFor(resource).some(({ fields = {} }) => Object.hasOwn(fields, field));

  for (const next of fromCode ? [] : definitions) {
    const old = schema.byUid(next.uid)?.definition;
    if (!old || codeFor(old.name).length === 0) continue;
    if (codeFor(next.name).length === 0) throw refused(old.name);
    for (const { uid, name } of old.fields.filter((field) => namesField(old.name, field.name))) {
      const kept = next.fields.find((field) => field.uid === uid);
      if (kept && !namesField(next.name, kept.name)) throw refused(`${old.name}.${name}`);
    }
  }
}

/** The resources and fields that code names, and that do not exist. */
export function unknownNames({ resources = [] }: Extensions, { schema }: Catalog): string[] {
  return resources.filter(needsResource).flatMap(({ name, fields = {} }) => {
    const resource = schema.find(name);
    if (!resource) return name;
    const unknown = Object.keys(fields).filter((field) => !shownField(resource, field));
    return unknown.map((field) => `${name}.${field}`);
  });
}
