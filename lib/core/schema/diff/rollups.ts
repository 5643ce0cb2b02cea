import { SnaplineError } from '../../errors';
import { isPlainObject, type Json, sameJson } from '../../json/value';
import { rollupOptions } from '../../query/derived/derived';
import { buildSchema } from '../build';
import type { Definition, FieldDefinition, Rollup } from '../definition';
import { fieldTypeOf } from '../fields';
import type { Resource, Schema } from '../model';
import { relationName } from './follow';

/** One resource before and after a change. */
interface Sides {
  old: Resource;
  next: Resource;
}

/** A name in a rollup leads to something that the change takes away. */
class Lost extends Error {}

class Follower {
  /** In a `literal` definition, a name that still exists stands. */
  constructor(private readonly literal: boolean) {}

  /** What a name is now, and where it leads if it is a relation's. */
  name({ old, next }: Sides, name: string): { name: string; beyond?: Sides } {
    const stands = this.literal && (next.fieldsByName.has(name) || next.relations.has(name));
    const field = old.fieldsByName.get(name);
    const relation = old.relations.get(name);
    const now = stands
      ? name
      : field
        ? next.fields.find(({ uid }) => uid === field.uid)?.name
        : relation && relationName(next, relation, name);
    if (now === undefined) throw new Lost(`"${name}" of ${old.name}`);
    const target = next.relations.get(now)?.target;
    return { name: now, beyond: relation && target && { old: relation.target, next: target } };
  }

  /** Past the last relation, names are parts of a date or keys of JSON, and stay. */
  where(sides: Sides | undefined, filter: Json): Json {
    if (!sides) return filter;
    if (Array.isArray(filter)) return filter.map((term) => this.where(sides, term));
    if (!isPlainObject(filter)) return filter;
    const members = Object.entries(filter).map(([key, value]): [string, Json] => {
      if (/^[$\d]/.test(key)) return [key, this.where(sides, value)];
      let at: Sides | undefined = sides;
      const path = key.split('.').map((part) => {
        const followed = at && part !== '_count' ? this.name(at, part) : undefined;
        at = followed?.beyond;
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
    const where = now.where && sameJson(now.where, was.where) && this.where(beyond, now.where);
    return isPlainObject(where) ? { ...followed, where } : followed;
  }
}

/** A sum of numbers that become decimals is a decimal. */
function retyped(field: FieldDefinition, rollup: Rollup, next: Resource): FieldDefinition {
  const of = next.relations.get(rollup.relation)?.target.fieldsByName.get(rollup.field ?? 'id');
  const options = of && rollupOptions(rollup.function, of).options;
  if (!options || options.type === field.type) return { ...field, rollup };
  const { enumValues, ...rest } = field;
  const values = fieldTypeOf(options).enumerated && { enumValues: options.enumValues };
  return { ...rest, ...values, type: options.type, rollup };
}

function followField(field: FieldDefinition, sides: Sides, isLiteral: boolean): FieldDefinition {
  const was = sides.old.definition.fields.find(({ uid }) => uid === field.uid);
  if (!field.rollup || !was?.rollup) return field;
  try {
    const rollup = new Follower(isLiteral).rollup(sides, was.rollup, field.rollup);
    const isUntouched = !isLiteral && was.type === field.type && sameJson(was.rollup, field.rollup);
    return isUntouched ? retyped(field, rollup, sides.next) : { ...field, rollup };
  } catch (error) {
    if (!(error instanceof Lost)) throw error;
    throw new SnaplineError(
      'SCHEMA_CONFLICT',
      `The rollup "${field.name}" of ${sides.next.name} uses ${error.message}, which would be gone. Change or remove the rollup first.`,
    );
  }
}

/** Makes rollups follow the renames of a change, and refuses one that takes away what they use. */
export function followRollups(
  before: Schema,
  definitions: Definition[],
  literal: Definition[],
): Definition[] {
  if (before.resources.every(({ rollups }) => rollups.size === 0)) return definitions;
  const after = buildSchema(definitions);
  return definitions.map((definition) => {
    const [old, next] = [before.byUid(definition.uid), after.byUid(definition.uid)];
    if (!old?.rollups.size || !next) return definition;
    const isLiteral = literal.some(({ uid }) => uid === definition.uid);
    const fields = definition.fields.map((field) => followField(field, { old, next }, isLiteral));
    return { ...definition, fields };
  });
}
