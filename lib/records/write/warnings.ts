import { isDropped } from '../../core/access/field-rules';
import type { Warning } from '../../core/errors';
import { isPlainObject, own, sameJson } from '../../core/json/value';
import { everything } from '../../core/query/filter';
import {
  type Field,
  keysIn,
  type Relation,
  type Resource,
  type Row,
} from '../../core/schema/model';
import { checkFieldValue } from '../../core/schema/record';
import { holdsRecords } from '../../core/schema/structure/check-value';
import type { Members } from '../code';
import type { Context } from '../context';
import type { Answer } from '../etag';

export function populatedDropped(name: string): Warning {
  const message = `The records in ${name} were not written. To save them too, add _deep=true, or use $create, $update and $delete.`;
  return { field: name, message };
}

const mostWarnings = 100;

/** The warnings of one request, or undefined if it has none. Of those that are alike, the first stands for all. */
export function warningsIn(answers: (Answer | null)[], isList: boolean): Warning[] | undefined {
  const distinct = new Map<string, Warning>();
  for (const [index, answer] of answers.entries()) {
    for (const warning of answer?.warnings ?? []) {
      const key = warning.field.replace(/\[\d+\]/g, '') + warning.message;
      if (!distinct.has(key)) distinct.set(key, isList ? { ...warning, index } : warning);
    }
  }
  return distinct.size > 0 ? [...distinct.values()].slice(0, mostWarnings) : undefined;
}

export function isStoredValue(field: Field, value: unknown, row: Row): boolean {
  const checked = checkFieldValue(field, value);
  if (checked.problems) return false;
  const stored = own(row, field.name) ?? null;
  const isDecimal = field.type.exact && typeof stored === 'string' && checked.value !== null;
  return isDecimal
    ? field.type.compare?.(checked.value, stored) === 0
    : sameJson(checked.value, stored);
}

/** Whether a relation's member says more than which records are linked, or is dropped whole. */
function dropsRecords({ field }: Relation, name: string, body: Members, isNew: boolean): boolean {
  const value = body[name];
  // A plain key in its own field.
  if (field?.name === name && typeof value !== 'object') return false;
  const items = [value ?? []].flat();
  const key = field && field.name !== name ? own(body, field.name) : undefined;
  if (field && key === undefined)
    return items.some((item) => isPlainObject(item) && Object.keys(item).length > 1);
  // An empty one may have been meant to clear the relation.
  return items.length > 0 || (field ? [key ?? []].flat().length > 0 : !isNew);
}

/**
 * What a write took no notice of: populated records, and other values for fields that cannot be
 * written. A value is compared only where the caller may read it, so a warning gives nothing away.
 */
export async function warningsAbout(
  context: Context,
  resource: Resource,
  body: Members,
  { old, written, shown }: { old: Row | null; written: Row; shown: Row },
): Promise<Warning[]> {
  const warnings: Warning[] = [];
  for (const name in body) {
    const value = body[name];
    const relation = resource.relations.get(name);
    const field = resource.fieldsByName.get(name) ?? relation?.field;
    if (value === undefined || name === resource.status?.name) continue;
    if (resource.rollups.has(name)) {
      const isAsShown = Object.hasOwn(shown, name) && sameJson(value, shown[name]);
      if (!isAsShown)
        warnings.push({ field: name, message: `${name} is a rollup, and was ignored.` });
    } else if (field && isDropped(field, old ? 'update' : 'create', context.caller)) {
      // The first only says which version was read, and a file's URLs are made anew for each read.
      const isStamp = old !== null && field === resource.updatedAt;
      if (isStamp || context.rules.get(resource.uid)?.derive || (!old && value === null)) continue;
      const isReadable =
        field.system ||
        Object.hasOwn(shown, field.name) ||
        (await context.policy.view(resource))?.field(field) === everything;
      if (isReadable && [old ?? written, written].some((row) => isStoredValue(field, value, row)))
        continue;
      warnings.push({ field: name, message: `${name} cannot be written, and was ignored.` });
    } else if (field?.structure && holdsRecords(field, value)) {
      const message = `Of the records in ${name}, only the ids were written.`;
      warnings.push({ field: name, message });
    } else if (relation && dropsRecords(relation, name, body, old === null)) {
      warnings.push(populatedDropped(name));
    } else if (
      field &&
      sameJson(value, []) &&
      keysIn(Object.hasOwn(shown, name) ? written[name] : null).length > 0 &&
      field.storage === 'links'
    ) {
      const message = `${name} keeps its links to records that you may not read. Use $remove for those.`;
      warnings.push({ field: name, message });
    }
  }
  return warnings;
}
