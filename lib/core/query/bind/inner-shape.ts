import { quote, SnaplineError } from '../../errors';
import type { Field, Kind, Relation } from '../../schema/model';
import { fieldsWithin } from '../../schema/structure/walk';
import { and, type Filter } from '../filter';
import { didYouMean, invalidQuery } from '../problem';
import { emptyQuery, type Query } from '../query';
import { crossing, wholeView } from '../view';
import type { Shape } from './plan';
import { requireReadable, type Scope } from './scope';

/** Records to fetch for an inner relation. */
export interface InnerRelated {
  field: Field;
  relation: Relation;
  /** Where the object that has the keys holds them. */
  name: string;
  where: Filter;
  shape: Shape;
}

/** What is asked of the inside of one field's values. */
export interface InnerShape {
  holder: Field;
  related: InnerRelated[];
  /** The members to keep, for the kinds of which only some are asked for. */
  picked: Map<Kind, string[]>;
}

type Bind = (scope: Scope, query: Query) => Pick<InnerRelated, 'where' | 'shape'>;

const kindsIn = ({ structure }: Field): Kind[] => structure?.kinds ?? [];

/** GraphQL names an inner relation by its whole path, with the kinds on the way. */
function fieldAt(field: Field | undefined, path: string[]): Field | undefined {
  if (!field || path.length === 0) return field;
  const [kindName, name, ...rest] = field.structure?.tagged ? path : ['', ...path];
  const kind = kindsIn(field).find((each) => each.name === kindName);
  const inner = kind?.fields.find((each) => each.name === name);
  return fieldAt(inner, rest);
}

/** Gathers what a query asks of the objects and blocks of one resource. */
class InnerShapes {
  private readonly byHolder = new Map<Field, InnerShape>();

  constructor(
    private readonly scope: Scope,
    private readonly bind: Bind,
  ) {}

  get all(): InnerShape[] {
    return [...this.byHolder.values()];
  }

  /** Takes one entry of `populate`. False if it is about none of these fields. */
  add(name: string, query: Query): boolean {
    const [head = '', ...path] = query.relation?.split('.') ?? [name];
    const holder = this.scope.resource.fieldsByName.get(head);
    if (!holder?.structure) return false;
    requireReadable(this.scope, holder);
    const field = fieldAt(holder, path);
    if (path.length === 0) this.enter(holder, holder, query, name);
    else if (field) this.follow(holder, field, query, path.join('.'), name);
    return true;
  }

  /** Populates every relation within a field whose records the caller may read. */
  addAll(holder: Field, field = holder): void {
    for (const inner of fieldsWithin(field)) {
      const { relation } = inner;
      const isKnown = this.byHolder.get(holder)?.related.some((each) => each.field === inner);
      if (!relation || isKnown || !crossing(this.scope.viewer, wholeView, relation)) continue;
      this.follow(holder, inner, emptyQuery(), inner.name);
    }
  }

  private shapeOf(holder: Field): InnerShape {
    const shape = this.byHolder.get(holder) ?? { holder, related: [], picked: new Map() };
    this.byHolder.set(holder, shape);
    return shape;
  }

  private enter(holder: Field, field: Field, query: Query, path: string): void {
    requireWholeList(query, path, query.where.length > 0);
    const { picked } = this.shapeOf(holder);
    const inner = kindsIn(field).flatMap(({ fields }) => fields);
    const named = (name: string): Field[] => {
      const found = inner.filter((each) => each.name === name || each.relation?.name === name);
      if (found.length > 0) return found;
      const hint = didYouMean(
        name,
        inner.map((each) => each.name),
      );
      const message = `${quote(path)} has no inner field ${quote(name)}.${hint}`;
      throw invalidQuery(`${path}.${name}`, 'unknown', message);
    };

    const populate = new Map(query.populate);
    const tags = field.structure?.tagged ? ['*', '_type', '_key'] : ['*'];
    for (const name of query.fields ?? []) {
      const isRelationName = !tags.includes(name) && named(name).some((each) => each.name !== name);
      if (isRelationName && !populate.has(name)) populate.set(name, emptyQuery());
    }
    for (const [name, asked] of populate) {
      const own = `${path}.${name}`;
      const leading = named(name).filter(({ relation, structure }) => relation ?? structure);
      if (leading.length === 0) {
        throw invalidQuery(own, 'type', `${quote(own)} is not a relation, and holds no fields.`);
      }
      for (const each of leading) {
        if (each.structure) this.enter(holder, each, asked, own);
        else this.follow(holder, each, asked, own);
      }
    }
    if (query.populateAll || (query.fields === null && populate.size === 0))
      this.addAll(holder, field);
    if (query.fields === null || query.fields.includes('*')) return;
    for (const kind of kindsIn(field)) {
      const populated = kind.fields.flatMap(({ name, relation }) =>
        populate.has(name) || populate.has(relation?.name ?? '') ? (relation?.name ?? name) : [],
      );
      picked.set(kind, [...query.fields, ...populated]);
    }
  }

  private follow(holder: Field, field: Field, query: Query, path: string, as?: string): void {
    const { relation } = field;
    const across = relation && crossing(this.scope.viewer, wholeView, relation);
    if (!relation || !across) {
      const message = `You may not read the records that ${quote(path)} refers to.`;
      throw new SnaplineError('FORBIDDEN', message);
    }
    requireWholeList(query, path);
    const scope = { ...this.scope, resource: relation.target, view: across.view };
    const { where, shape } = this.bind(scope, query);
    const name = as ?? relation.name;
    this.shapeOf(holder).related.push({
      field,
      relation,
      name,
      where: and(across.target, where),
      shape,
    });
  }
}

function requireWholeList({ sort, limit, offset }: Query, path: string, isFiltered = false): void {
  if (!isFiltered && sort.length === 0 && limit === undefined && offset === undefined) return;
  const options = `${isFiltered ? 'where, ' : ''}sort, limit or offset`;
  throw invalidQuery(
    path,
    'type',
    `${quote(path)} comes as it is stored, and takes no ${options}.`,
  );
}

/** Takes what is about inner fields out of `populate`, and adds the fields that hold them to `chosen`. */
export function bindInnerShapes(
  scope: Scope,
  { populateAll }: Query,
  chosen: Set<Field>,
  populate: Query['populate'],
  bind: Bind,
): InnerShape[] {
  if (populate.size === 0 && !populateAll) return [];
  const shapes = new InnerShapes(scope, bind);
  for (const [name, query] of populate) if (shapes.add(name, query)) populate.delete(name);
  for (const field of populateAll ? chosen : []) if (field.structure) shapes.addAll(field);
  for (const { holder } of shapes.all) chosen.add(holder);
  return shapes.all;
}
