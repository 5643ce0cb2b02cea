import { sameJson } from '../json/value';
import { traitsOf } from './built-in';
import type { Definition, DefinitionInput, FieldInput } from './definition';
import { sameName, shortRelationName } from './names';

function namesOf({ name, relations }: FieldInput): string[] {
  const short = relations && (relations.name ?? shortRelationName(name));
  return short ? [name, short] : [name];
}

function freeName(wanted: string, others: FieldInput[]): string {
  const taken = others.flatMap(namesOf);
  for (let attempt = 1; ; attempt++) {
    const name = attempt === 1 ? wanted : `${wanted}_${attempt}`;
    if (!taken.some((each) => sameName(each, name))) return name;
  }
}

/**
 * A definition that was written before a built-in resource gained a field may lack that field, or
 * use its name. The field then stays, and leaves the name to the user's own.
 */
export function withAddedFields(stored: Definition, input: DefinitionInput): DefinitionInput {
  const { addedFields } = traitsOf(stored);
  let { fields } = input;
  for (const added of stored.fields.filter(({ uid }) => addedFields.includes(uid))) {
    const isCopy = ({ uid, name, validations }: FieldInput): boolean =>
      uid === undefined && name === added.name && sameJson(validations, added.validations);
    const given = fields.find(({ uid }) => uid === added.uid) ?? fields.find(isCopy);
    const others = fields.filter((field) => field !== given);
    const field = { ...(given ?? added), name: freeName((given ?? added).name, others) };
    fields = given ? fields.map((each) => (each === given ? field : each)) : [...fields, field];
  }
  return { ...input, fields };
}
