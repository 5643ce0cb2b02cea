import { quote } from '../../errors';
import { isPlainObject, type Json, own } from '../../json/value';
import type { Field, Kind, Row, Structure } from '../model';
import { newUid } from '../names';
import { Problem, wrongType } from '../problem';
import { checkFieldValue } from '../record';
import { type Checked, listProblems } from '../value';
import { mostItems, pathOf } from './layout';
import { kindOf } from './walk';

const mostProblems = 100;
const keyPattern = /^[\w-]{1,64}$/;
const badKey = new Problem('type', 'must have 1 to 64 letters, digits, _ or -');
const repeatedKey = new Problem('unique', 'is the key of an earlier item; leave it out of a copy');
const tooManyItems = new Problem(
  'maxItems',
  `must have at most ${mostItems} items, counting those of the lists inside it`,
);

/** A populated record stands for its id, so that what was read can be sent back. */
function idsOf(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(idsOf);
  return isPlainObject(value) ? (own(value, 'id') ?? value) : value;
}

function sentValue(field: Field, item: Record<string, unknown>): unknown {
  const value = own(item, field.name);
  if (!field.relation) return value;
  return idsOf(value === undefined ? own(item, field.relation.name) : value);
}

const isPopulated = (value: unknown): boolean =>
  value === null || [value].flat().every(isPlainObject);

/** Checks one field's value. It gathers the problems of all its parts, each under its path. */
class StructureCheck {
  readonly problems: Problem[] = [];
  private items = 0;

  constructor(private readonly incomplete: boolean) {}

  value(field: Field, structure: Structure, input: unknown, path: string): Json {
    if (!structure.list) return this.item(structure, input, path);
    if (!Array.isArray(input)) return this.refuse(path, wrongType('an array'));
    const wasWithinLimit = this.items <= mostItems;
    this.items += input.length;
    if (this.items > mostItems) return wasWithinLimit ? this.refuse('', tooManyItems) : null;

    const keys = new Set<unknown>();
    const items = Array.from(input, (item: unknown, position) =>
      this.item(structure, item, pathOf(path, position), keys),
    );
    for (const problem of listProblems(items, field.options)) {
      if (!this.incomplete || problem.rule !== 'minItems') this.refuse(path, problem);
    }
    return items;
  }

  item(structure: Structure, input: unknown, path: string, keys?: Set<unknown>): Json {
    if (this.problems.length >= mostProblems) return null;
    if (!isPlainObject(input)) return this.refuse(path, wrongType('an object'));
    const kind = kindOf(structure, input);
    if (!kind) {
      const names = structure.kinds.map(({ name }) => name).join(', ');
      return this.refuse(pathOf(path, '_type'), new Problem('enum', `must be one of: ${names}`));
    }
    const members: Row = structure.tagged
      ? { _type: kind.name, _key: this.key(input._key, pathOf(path, '_key'), keys) }
      : {};
    for (const field of kind.fields) {
      const sent = sentValue(field, input);
      const value = sent === undefined ? field.definition.defaultValue : sent;
      members[field.name] = this.member(field, value, pathOf(path, field.name));
    }
    for (const name of Object.keys(input)) {
      if (!Object.hasOwn(members, name)) this.stray(kind, input, name, path);
    }
    return members;
  }

  private member(field: Field, input: unknown, path: string): Json {
    if (field.structure && input !== null && input !== undefined) {
      return this.value(field, field.structure, input, path);
    }
    const checked = checkFieldValue(field, input, this.incomplete);
    if (!checked.problems) return checked.value;
    for (const problem of checked.problems) this.refuse(path, problem);
    return null;
  }

  private key(input: unknown, path: string, keys?: Set<unknown>): Json {
    if (input === undefined || input === null) return newUid();
    if (typeof input !== 'string' || !keyPattern.test(input)) return this.refuse(path, badKey);
    if (keys?.has(input)) return this.refuse(path, repeatedKey);
    keys?.add(input);
    return input;
  }

  private stray({ fields }: Kind, item: Record<string, unknown>, name: string, path: string): void {
    const value = item[name];
    if (value === undefined) return;
    const field = fields.find(({ relation }) => relation?.name === name);
    if (field && (own(item, field.name) === undefined || isPopulated(value))) return;
    const names = fields.slice(0, 20).map((each) => each.name);
    const message = field
      ? `and ${quote(field.name)} are the same relation; send only one of them`
      : `is not one of the fields: ${names.join(', ') || 'there are none'}`;
    this.refuse(pathOf(path, name.slice(0, 80)), new Problem('unknown', message));
  }

  private refuse(path: string, problem: Problem): null {
    if (this.problems.length < mostProblems) this.problems.push(problem.within(path));
    return null;
  }
}

/** The value as it is stored: each object has all its fields, and each block has a key. */
export function checkStructure(
  field: Field,
  structure: Structure,
  input: unknown,
  incomplete = false,
): Checked {
  const check = new StructureCheck(incomplete);
  const value = check.value(field, structure, input, '');
  return check.problems.length > 0 ? { problems: check.problems } : { value };
}

export function checkItem(structure: Structure, input: unknown): Checked {
  const check = new StructureCheck(false);
  const value = check.item(structure, input, '');
  return check.problems.length > 0 ? { problems: check.problems } : { value };
}

/** Whether a value, as it was sent, holds more of a related record than its id. */
export function holdsRecords({ structure }: Field, input: unknown): boolean {
  const isRecord = (value: unknown): boolean =>
    isPlainObject(value) && Object.keys(value).length > 1;
  return (structure ? [input].flat() : []).some((item) => {
    if (!structure || !isPlainObject(item)) return false;
    return kindOf(structure, item)?.fields.some((field) =>
      field.relation
        ? [own(item, field.relation.name)].flat().some(isRecord)
        : holdsRecords(field, own(item, field.name)),
    );
  });
}
