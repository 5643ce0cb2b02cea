import { system } from '../../core/access/caller';
import { isDropped } from '../../core/access/field-rules';
import { isPlainObject, type Json, own, sameJson } from '../../core/json/value';
import { limitExceeded } from '../../core/limits';
import { type Field, type Key, keysIn, type Resource, type Row } from '../../core/schema/model';
import {
  applyOperation,
  isOperation,
  takesPaths,
  withItems,
  withPath,
} from '../../core/schema/operators';
import { Problem } from '../../core/schema/problem';
import type { Members } from '../code';
import type { Context } from '../context';
import { requireObject } from './body';
import { keyField, visibleKeys } from './links';
import { type Place, writeNested } from './nested/paths';
import { requireRelated } from './nested/related';
import {
  isRelationOperation,
  keyOf,
  NestedBody,
  readNewRecords,
  readOperation,
  RelationWrite,
} from './nested/relation-write';
import { extrasOf, type Write } from './pending';
import type { Step } from './steps';
import { populatedDropped } from './warnings';
import { shownValue } from './languages';

/** Whether a body may hold more than plain values. Most do not, and skip the step. */
function mayHoldOperators(resource: Resource, body: unknown): boolean {
  if (!isPlainObject(body)) return false;
  for (const name in body) {
    const value = body[name];
    const field = resource.fieldsByName.get(name);
    if (!field && name.includes('.')) return true;
    if (typeof value !== 'object' || value === null || field?.type.schemaless) continue;
    if (!Array.isArray(value)) return true;
    if (resource.relations.has(name) && value.some(isPlainObject)) return true;
  }
  return false;
}

/** One record's body while its operators become plain values. */
class Resolver {
  readonly members: Members;
  /** The forward relations whose values wait for new records. */
  readonly waiting: { asked: RelationWrite; items: unknown[] }[] = [];

  constructor(
    private readonly context: Context,
    private readonly write: Write,
    readonly at: number,
    private readonly given: Members,
    private readonly old: Row | null,
  ) {
    this.members = { ...given };
  }

  async resolve(isLastPass: boolean): Promise<void> {
    const { resource } = this.write;
    for (const [name, value] of Object.entries(this.given)) {
      const relation = resource.relations.get(name);
      const field = resource.fieldsByName.get(name) ?? relation?.field;
      if (field && this.isDropped(field)) continue;
      if (relation) {
        const isBesideKey =
          field && field.name !== name && own(this.given, field.name) !== undefined;
        // Hooks see new records in a field as they were sent, and may put keys in their place.
        const takesNew = !this.old && !isBesideKey && (isLastPass || !field);
        const asked =
          value instanceof RelationWrite
            ? value
            : isRelationOperation(relation, value)
              ? readOperation(relation, name, value)
              : takesNew && readNewRecords(relation, name, value);
        if (!asked) continue;
        Reflect.deleteProperty(this.members, name);
        if (asked instanceof Problem) this.refuse(name, asked);
        else await this.resolveRelation(asked);
      } else if (field && isOperation(field, value)) {
        this.set(field, name, applyOperation(field, this.stored(field), value));
      }
    }
    for (const [name, value] of Object.entries(this.given)) {
      if (name.includes('.') && value !== undefined) this.resolvePath(name, value);
    }
  }

  private resolvePath(name: string, value: unknown): void {
    const [head = '', ...path] = name.split('.');
    const field = this.write.resource.fieldsByName.get(head);
    if (!field || !takesPaths(field)) return;
    Reflect.deleteProperty(this.members, name);
    const { limits } = this.context;
    if (path.length > limits.bodyDepth)
      throw limitExceeded(limits, 'bodyDepth', `A path in ${head} is too long.`);
    const names = isPlainObject(value) ? Object.keys(value) : [];
    if (names.some((each) => ['$inc', '$add', '$remove'].includes(each))) {
      const message = `${name} was stored as it is: operators do not work inside a json field.`;
      extrasOf(this.write, this.at).warnings.push({ field: name, message });
    }
    const sent = own(this.members, head);
    this.set(field, name, withPath(sent === undefined ? this.stored(field) : sent, path, value));
  }

  private async resolveRelation(asked: RelationWrite): Promise<void> {
    const { context, write, at, old, members } = this;
    const { relation, name } = asked;
    const { field } = relation;
    const extras = extrasOf(write, at);
    const isDropping = (item: unknown): boolean =>
      !(item instanceof NestedBody) &&
      (!field || (isPlainObject(item) && Object.keys(item).length > 1));
    if (asked.set?.some(isDropping)) extras.warnings.push(populatedDropped(name));
    if (!relation.forward) this.splitNewRecords(asked);
    extras.related.push(asked);
    if (!field) return;

    const sent = own(members, field.name);
    const stored = relation.forward
      ? keysIn(this.stored(field))
      : old
        ? await visibleKeys(context, relation, old)
        : [];
    const isListSent = Array.isArray(sent) && relation.many;
    if (
      sent !== undefined &&
      !isListSent &&
      (relation.many || asked.add.length + asked.create.length > 0)
    ) {
      return this.refuse(
        name,
        new Problem('operator', `and ${field.name} are the same relation; send only one of them`),
      );
    }
    if (!relation.forward) {
      // The operators do the work. The list only shows hooks and permissions what is asked.
      const leaving = [
        ...asked.remove,
        ...asked.delete.flatMap(({ id }) => this.keys(asked, [id])),
      ];
      const expected = withItems(stored, asked.add, leaving);
      if (expected instanceof Problem) return this.refuse(name, expected);
      extras.children.set(field, expected);
      members[field.name] = isListSent ? withItems(sent, asked.add, leaving) : expected;
      return;
    }

    const leaving = await requireRelated(
      context,
      write,
      relation,
      old ?? {},
      asked.delete.map((item) => ({ ...item, parent: at })),
    );
    asked.delete = leaving;
    const gone = [
      ...asked.remove,
      ...leaving.flatMap(({ row }) => keysIn(row[keyField(relation).name])),
    ];
    const replaced = new Set(relation.many && asked.replaces ? asked.replaces : stored);
    const unshown = stored.filter((key) => !replaced.has(key));
    const base = asked.set?.concat(unshown) ?? (sent === undefined ? stored : [sent ?? []].flat());
    const kept = withItems<unknown>(
      base.map((item) => this.keys(asked, [item])[0] ?? item),
      asked.add,
      gone,
    );
    if (kept instanceof Problem) return this.refuse(name, kept);
    const items = [...kept, ...asked.create];
    const changesLinks = asked.set ?? sent ?? asked.add[0] ?? asked.create[0] ?? gone[0];
    if (changesLinks !== undefined)
      this.waiting.push({ asked, items: relation.many ? items : items.slice(-1) });
    if (sent === undefined) extras.computed.add(field);
  }

  /** Among children sent as records, those without ids are created. A declared list links the others. */
  private splitNewRecords(asked: RelationWrite): void {
    const { set = [], relation } = asked;
    asked.create.push(...set.filter((item) => item instanceof NestedBody));
    const others = set.filter((item) => !(item instanceof NestedBody));
    if (relation.field && others.length > 0) this.members[relation.field.name] = others;
  }

  private keys({ relation }: RelationWrite, items: unknown[]): Key[] {
    return items
      .map((item) => keyOf(relation, item))
      .flatMap((key) => (key instanceof Problem ? [] : [key]));
  }

  private set(field: Field, name: string, value: unknown): void {
    const isRefused = value instanceof Problem;
    if (isRefused) this.refuse(name, value, field.name);
    // With its old value, the field still meets the caller's permissions before the problem is told.
    this.members[field.name] = isRefused ? this.stored(field) : value;
    const isWhole = name !== field.name && own(this.given, field.name) !== undefined;
    if (!isWhole) extrasOf(this.write, this.at).computed.add(field);
  }

  private refuse(name: string, problem: Problem, subject = name): void {
    const detail = {
      field: name.slice(0, 200),
      rule: problem.rule,
      message: problem.describe(subject),
    };
    extrasOf(this.write, this.at).problems.push(detail);
  }

  private stored(field: Field): Json {
    const { old, write } = this;
    return old
      ? shownValue(field, old, write.nesting.language)
      : (field.definition.defaultValue ?? null);
  }

  private isDropped(field: Field): boolean {
    // What the caller may not write was dropped before the hooks ran.
    const writer = this.write.admitted ? system : this.context.caller;
    return isDropped(field, this.old ? 'update' : 'create', writer);
  }
}

/** Creates the records that forward relations are to lead to, and puts the keys into the bodies. */
async function createTargets(context: Context, write: Write, resolvers: Resolver[]): Promise<void> {
  for (const field of write.resource.fields) {
    const { relation } = field;
    if (!relation?.forward) continue;
    const lists = resolvers.flatMap(({ waiting, at, members }) =>
      waiting
        .filter(({ asked }) => asked.relation === relation)
        .map(({ items }) => ({ at, members, items })),
    );
    const places = lists.flatMap(({ at, items }) =>
      items
        .filter((item) => item instanceof NestedBody)
        .map((item): Place & { item: NestedBody } => ({ parent: at, path: item.path, item })),
    );
    const answers = await writeNested(context, write, places, (nesting) =>
      context.operations.create(
        context,
        relation.target,
        places.map(({ item }) => item.body),
        { nesting, answer: false },
      ),
    );
    const keys = new Map<unknown, unknown>(
      places.map(({ item }, at) => [item, answers[at]?.record[relation.link.key.name]]),
    );
    for (const { members, items } of lists) {
      const value = items.map((item) => (keys.has(item) ? keys.get(item) : item));
      members[field.name] = relation.many ? value : (value[0] ?? null);
    }
  }
}

async function resolveAll(
  context: Context,
  write: Write,
  bodies: unknown[],
  isLastPass: boolean,
): Promise<unknown[]> {
  const resolvers = bodies.map((body, at) =>
    isPlainObject(body) ? new Resolver(context, write, at, body, write.olds[at] ?? null) : null,
  );
  const present = resolvers.filter((each) => each !== null);
  for (const resolver of present) await resolver.resolve(isLastPass);
  await createTargets(context, write, present);
  return resolvers.map((resolver, at) => resolver?.members ?? bodies[at]);
}

const anyOperators = ({ resource, plain }: Write, bodies: unknown[]): boolean =>
  !plain && bodies.some((body) => mayHoldOperators(resource, body));

/**
 * Turns operators into plain values, so that permissions, hooks and validation judge the result. In
 * an update the records are locked by now, which is what makes an operator atomic.
 */
export const resolveOperators: Step<Write> = {
  isNeeded: (_, write) => anyOperators(write, write.inputs),
  async run(context, write) {
    write.inputs = await resolveAll(context, write, write.inputs, !write.code);
  },
};

/** The same for what the before hooks answered. */
export const resolveHookOperators: Step<Write> = {
  isNeeded: (_, write) => anyOperators(write, write.admitted?.map(({ members }) => members) ?? []),
  async run(context, write) {
    const { admitted = [] } = write;
    const bodies = await resolveAll(
      context,
      write,
      admitted.map(({ members }) => members),
      true,
    );
    write.admitted = admitted.map((each, at) => ({ ...each, members: requireObject(bodies[at]) }));
  },
};

/** Puts a record's operators back where its hooks left their results alone, to be worked out anew. */
export function rebase(
  { resource, inputs, admitted, extras }: Write,
  at: number,
  sent: Members,
): void {
  const members = admitted?.[at]?.members;
  const resolved = requireObject(inputs[at]);
  for (const field of extras[at]?.computed ?? []) {
    if (!members || !sameJson(own(members, field.name), own(resolved, field.name))) continue;
    const operators = Object.entries(sent).filter(([name, value]) => {
      if (!field.relation) return name.split('.', 1)[0] === field.name;
      const names = isPlainObject(value) ? Object.keys(value) : [''];
      return (
        resource.relations.get(name) === field.relation &&
        names.every((each) => each === '$add' || each === '$remove')
      );
    });
    if (operators.length === 0) continue;
    Reflect.deleteProperty(members, field.name);
    Object.assign(members, Object.fromEntries(operators));
  }
}
