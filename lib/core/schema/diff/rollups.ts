import { SnaplineError } from '../../errors';
import { isPlainObject, type Json, sameJson } from '../../json/value';
import { rollupOptions } from '../../query/derived/derived';
import { buildSchema } from '../build';
import type { Definition, FieldDefinition, Rollup } from '../definition';
import { fieldTypeOf } from '../fields';
import type { Resource, Schema } from '../model';
import type { Conversion } from './conversion';
import { relationName } from './follow';
import { carryOperand, type ChangedField, LostMeaning } from './operands';

/** One resource before and after a change. */
interface Sides {
  old: Resource;
  next: Resource;
}

/** The values that a change maps in a field. */
type FindMap = (resourceUid: string, fieldUid: string) => Pick<Conversion, 'map'>;

/** Where a name leads: on to a relation's target, to a field's values, or both. */
interface Place {
  beyond?: Sides;
  field?: ChangedField;
}

class Follower {
  /** In a `literal` definition, a name that still exists stands. */
  constructor(
    readonly literal: boolean,
    private readonly findMap: FindMap,
  ) {}

  /** What a name is now, and where it leads if it is a relation's. */
  name({ old, next }: Sides, name: string): Place & { name: string } {
    const stands = this.literal && (next.fieldsByName.has(name) || next.relations.has(name));
    const field = old.fieldsByName.get(name);
    const relation = old.relations.get(name);
    const now = stands
      ? name
      : field
        ? next.fields.find(({ uid }) => uid === field.uid)?.name
        : relation && relationName(next, relation, name);
    if (now === undefined)
      throw new LostMeaning(`uses "${name}" of ${old.name}, which would be gone`);
    const target = next.relations.get(now)?.target;
    const heir = next.fieldsByName.get(now);
    const key = field?.relation?.forward ? field.relation.link : undefined;
    const map =
      (heir && this.findMap(next.uid, heir.uid).map) ??
      (key && this.findMap(key.target.uid, key.key.uid).map);
    return {
      name: now,
      beyond: relation && target && { old: relation.target, next: target },
      field: field && heir && { old: field, next: heir, map },
    };
  }

  /** Code and schema files are not rewritten, so they must name the new value themselves. */
  operand(field: ChangedField | undefined, operator: string, value: Json): Json {
    if (!field) return value;
    const carried = carryOperand(field, operator, value);
    if (!this.literal || carried === value) return carried;
    throw new LostMeaning(`compares "${field.old.name}" with a value that would be replaced`);
  }

  /** Past the last relation, names are parts of a date or keys of JSON, and stay. */
  where(place: Place, filter: Json): Json {
    if (!place.beyond && !place.field) return filter;
    if (Array.isArray(filter) && filter.some(isPlainObject)) {
      return filter.map((term) => this.where(place, term));
    }
    if (!isPlainObject(filter)) return this.operand(place.field, '$eq', filter);
    const members = Object.entries(filter).map(([key, value]): [string, Json] => {
      if (/^(\d|\$(and|or|not|some)$)/.test(key)) return [key, this.where(place, value)];
      if (key.startsWith('$')) return [key, this.operand(place.field, key, value)];
      let at = place;
      const path = key.split('.').map((part) => {
        const followed = at.beyond && part !== '_count' ? this.name(at.beyond, part) : undefined;
        at = followed ?? {};
        return followed?.name ?? part;
      });
      return [path.join('.'), this.where(at, value)];
    });
    return Object.fromEntries(members);
  }

  /** Only the parts that the change has left as they were. */
  rollup(sides: Sides, was: Rollup, now: Rollup): Rollup {
    if (now.relation !== was.relation) return now;
    const { name: relation, beyond } = this.name(sides, now.relation);
    const followed = { ...now, relation };
    if (beyond && now.field !== undefined && now.field === was.field) {
      followed.field = this.name(beyond, now.field).name;
    }
    const where = now.where && sameJson(now.where, was.where) && this.where({ beyond }, now.where);
    return isPlainObject(where) ? { ...followed, where } : followed;
  }
}

/** A sum of numbers that become decimals is a decimal, and the least of an enum has its new values. */
function retyped(field: FieldDefinition, rollup: Rollup, { old, next }: Sides): FieldDefinition {
  const of = next.relations.get(rollup.relation)?.target.fieldsByName.get(rollup.field ?? 'id');
  const options = of && rollupOptions(rollup.function, of).options;
  const was = old.relations
    .get(field.rollup?.relation ?? '')
    ?.target.fields.find(({ uid }) => uid === of?.uid);
  const hasSameValues = sameJson(was?.options.enumValues ?? null, of?.options.enumValues ?? null);
  if (!options || (options.type === field.type && hasSameValues)) return { ...field, rollup };
  const { enumValues, ...rest } = field;
  const values = fieldTypeOf(options).enumerated && { enumValues: options.enumValues };
  return { ...rest, ...values, type: options.type, rollup };
}

function followField(field: FieldDefinition, sides: Sides, follower: Follower): FieldDefinition {
  const was = sides.old.definition.fields.find(({ uid }) => uid === field.uid);
  if (!field.rollup || !was?.rollup) return field;
  try {
    const rollup = follower.rollup(sides, was.rollup, field.rollup);
    const isUntouched =
      !follower.literal && was.type === field.type && sameJson(was.rollup, field.rollup);
    return isUntouched ? retyped(field, rollup, sides) : { ...field, rollup };
  } catch (error) {
    if (!(error instanceof LostMeaning)) throw error;
    throw new SnaplineError(
      'SCHEMA_CONFLICT',
      `The rollup "${field.name}" of ${sides.next.name} ${error.message}. Change or remove the rollup first.`,
    );
  }
}

/** Makes rollups follow the renames and mapped values of a change, and refuses one that takes away what they use. */
export function followRollups(
  before: Schema,
  definitions: Definition[],
  literal: Definition[],
  findMap: FindMap = () => ({}),
): Definition[] {
  if (before.resources.every(({ rollups }) => rollups.size === 0)) return definitions;
  const after = buildSchema(definitions);
  return definitions.map((definition) => {
    const [old, next] = [before.byUid(definition.uid), after.byUid(definition.uid)];
    if (!old?.rollups.size || !next) return definition;
    const follower = new Follower(
      literal.some(({ uid }) => uid === definition.uid),
      findMap,
    );
    const fields = definition.fields.map((field) => followField(field, { old, next }, follower));
    return { ...definition, fields };
  });
}
