import type { Definition, FieldInput, ValueOptions } from '../definition';
import { fieldTypeOf } from '../fields';
import { adapterOf } from '../model';
import { sameName } from '../names';
import { deepestStructure, kindsOf } from '../structure/layout';
import { checkField } from './field';
import { checkRelation } from './relation';
import { type Report, within } from './report';

interface Surroundings {
  owner: Definition;
  all: Definition[];
}

function checkDistinct(
  parts: { uid?: string; name: string }[],
  reportOn: (at: number) => Report,
): void {
  for (const [position, { uid, name }] of parts.entries()) {
    const earlier = parts.slice(0, position);
    if (earlier.some((each) => sameName(each.name, name))) {
      const message = 'has the name of an earlier one; names are unique without regard to case';
      reportOn(position)('name', message);
    }
    if (uid !== undefined && earlier.some((each) => each.uid === uid)) {
      reportOn(position)('uid', 'has the uid of another');
    }
  }
}

function checkInnerRelation(field: FieldInput, { owner, all }: Surroundings, report: Report): void {
  const options = fieldTypeOf(field).relationOf?.(field);
  if (!options) return;
  if (field.relations) checkRelation({ owner, field, options }, all, report);
  const target = all.find(({ name }) => sameName(name, options.resource));
  const elsewhere = [owner, target].find((each) => each && adapterOf(each));
  if (!elsewhere) return;
  report('type', `is an inner link, which needs ${elsewhere.name} to be kept in PostgreSQL`);
}

function pathToFields({ blocks, fields }: ValueOptions, kind: number): string {
  return blocks ? `blocks.${kind}.fields` : fields ? 'fields' : 'items.fields';
}

/** Checks the kinds and inner fields of a field. `report` takes whole sentences, under its path. */
export function checkInnerFields(
  field: FieldInput,
  around: Surroundings,
  report: Report,
  above: string[] = [field.name],
  depth = 1,
): void {
  const kinds = kindsOf(field);
  if (kinds.length > 0 && depth > deepestStructure) {
    const problem = `is nested too deeply: objects and blocks go at most ${deepestStructure} deep`;
    return report('type', `The field "${above.join('.')}" ${problem}`);
  }
  checkDistinct(kinds, (at) => within(report, `blocks.${at}`, `The block "${kinds[at]?.name}"`));
  for (const [position, kind] of kinds.entries()) {
    const pathOf = (at: number): string => `${pathToFields(field, position)}.${at}`;
    const namesOf = (at: number): string[] =>
      [...above, kind.name, kind.fields[at]?.name ?? ''].filter(Boolean);
    const reportOn = (at: number): Report =>
      within(report, pathOf(at), `The field "${namesOf(at).join('.')}"`);
    checkDistinct(kind.fields, reportOn);
    for (const [at, inner] of kind.fields.entries()) {
      checkField(inner, () => undefined, reportOn(at));
      checkInnerRelation(inner, around, reportOn(at));
      checkInnerFields(inner, around, within(report, pathOf(at)), namesOf(at), depth + 1);
    }
  }
}
