import { everything, type Filter, nothing, type RuleMark } from '../../../core/query/filter';
import { hasDrafts, statusName } from '../../../core/schema/drafts';
import type { Field, Link, Reference, Resource } from '../../../core/schema/model';
import { type Sql, sql } from '../../../platform/database/sql';
import { columnType } from '../columns';
import { filterSql } from '../filter';
import {
  columnOf,
  digest,
  identifier,
  joinTableOf,
  literal,
  objectName,
  type Placements,
  type RowSource,
  tableOf,
} from '../names';
import { referencesTable } from '../references';
import { mentionsKey } from './store';

/** The records whose drafts a caller is shown. */
export type DraftRows = (resource: Resource) => Filter;

const status = identifier(statusName);
const statusValue = (text: string): string => `${text}::text collate "und-x-icu" as ${status}`;

const columnsOf = ({ fields }: Resource): Field[] =>
  fields.filter(({ storage }) => storage === 'column');

function typed({ type }: Field, json: string): string {
  return type.structured ? `nullif(${json}, 'null')` : `((${json}) #>> '{}')::${type.column}`;
}

/** The offset keeps PostgreSQL from trying a cast on the drafts of another resource. */
function draftsOf({ uid, id }: Resource, also = ''): string {
  return `(select record_id::${columnType(id)} as id, is_live, changes, last_live, mentions, updated_at
    from snapline.drafts where resource_uid = ${literal(uid)}${also} offset 0) d`;
}

/** A value of the draft `d`, unless the live row has it. */
const shownValue = ({ uid }: Field): string =>
  `coalesce(d.changes -> ${literal(uid)}, d.last_live -> ${literal(uid)})`;

/** What rules go by in a record that is not live: its last live value, if it ever had one. */
const storedValue = ({ uid }: Field): string =>
  `(coalesce(d.last_live, d.changes) -> ${literal(uid)})`;

function draftColumns(resource: Resource, valueOf: (field: Field) => string): string {
  const columns = columnsOf(resource).map((field) => {
    const value = field === resource.id ? 'd.id' : valueOf(field);
    return `(${value})::${columnType(field)} as ${columnOf(field)}`;
  });
  return columns.join(', ');
}

/**
 * Whether `id` has none of the `drafts`. An anti-join would do, but where the statistics expect few
 * rows it compares every row with every draft. A JSON object is built once, and its keys are sorted.
 */
function isNotAmong(drafts: string, id: string): string {
  return `((select jsonb_object_agg(d.id, true) from ${drafts}) ? ${id}::text) is not true`;
}

const changing = (drafts: string, { uid }: Field): string =>
  `${drafts} where d.changes ? ${literal(uid)}`;

function linksIn(link: Link, drafts: string, keys: string): string {
  return `select d.id, k.key::${columnType(link.field)}, k.position::integer
    from ${drafts}, jsonb_array_elements_text(nullif(${keys}, 'null')) with ordinality k(key, position)`;
}

/**
 * Lays drafts over the live records for one statement. Each table that the statement names becomes a
 * common table expression with the same columns, so filters, sorts and joins need know nothing of it.
 */
export class Overlay implements RowSource {
  private readonly expressions = new Map<string, Sql>();

  constructor(
    private readonly live: Placements,
    private readonly draftRows: DraftRows,
  ) {}

  table(resource: Resource): string | undefined {
    if (!hasDrafts(resource)) return undefined;
    return this.define(objectName('shown', resource), 'not materialized', () => {
      const [table, seen] = [tableOf(this.live, resource), this.seen(resource)];
      const valueOf = (field: Field): string => {
        if (field === resource.updatedAt) return 'greatest(d.updated_at, t.updated_at)';
        return `case when d.is_live and not d.changes ? ${literal(field.uid)} then t.${columnOf(field)}
          else ${typed(field, shownValue(field))} end`;
      };
      return sql.raw(`select ${columnsOf(resource).map(columnOf).join(', ')}, ${statusValue("'published'")}
        from ${table} t where ${isNotAmong(`${seen} d`, 't.id')}
        union all select ${draftColumns(resource, valueOf)}, ${statusValue("(case when d.is_live then 'changed' else 'draft' end)")}
        from ${seen} d left join ${table} t on t.id = d.id`);
    });
  }

  links(link: Link): string | undefined {
    const { owner, field } = link;
    if (!hasDrafts(owner)) return undefined;
    return this.define(objectName('shown', owner, field.uid), 'not materialized', () => {
      const seen = `${this.seen(owner)} d`;
      return sql.raw(`select source_id, target_id, position from ${joinTableOf(this.live, link)} l
        where ${isNotAmong(changing(seen, field), 'l.source_id')}
        union all ${linksIn(link, seen, shownValue(field))}`);
    });
  }

  references(reference: Reference): string | undefined {
    const { id, owner, field } = reference;
    if (!hasDrafts(owner)) return undefined;
    return this.define(objectName('shown', owner, digest(id)), 'not materialized', () => {
      const seen = `${this.seen(owner)} d`;
      return sql.raw(`select reference, record_id, target_id from ${referencesTable} l 
        where ${isNotAmong(changing(seen, field), 'l.record_id')}
        union all select ${literal(id)}, d.id::text collate "default", k.key
        from ${seen}, jsonb_array_elements_text(d.mentions -> ${literal(mentionsKey(reference))}) k(key)`);
    });
  }

  /** A rule follows its relations to live records only, so that no draft can widen anyone's rights. */
  rule({ resource, on }: RuleMark, filter: Filter, depth: number): Sql {
    if (!hasDrafts(resource)) return filterSql(this.live, filter, depth);
    const asShown = filterSql(this.forRules(resource, on), filter, depth);
    if (on === 'shown') return asShown;
    const isPublished = sql.raw(`t${depth}.${status} = 'published'`);
    const asStored = this.storedMatches(resource, `t${depth}.id`, filter, depth + 1);
    return sql`((${isPublished} and ${asShown}) or (not ${isPublished} and ${asStored}))`;
  }

  /** Puts the expressions that `statement` has asked for in front of it. */
  around(statement: Sql): Sql {
    if (this.expressions.size === 0) return statement;
    return sql`with ${sql.join([...this.expressions.values()])} select * from (${statement}) shown`;
  }

  private define(name: string, how: string, write: () => Sql): string {
    const quoted = identifier(name);
    // Written first, so that it comes after the expressions that it uses.
    if (!this.expressions.has(name))
      this.expressions.set(name, sql`${sql.raw(`${quoted} as ${how}`)} (${write()})`);
    return quoted;
  }

  /** The drafts that the caller is shown. */
  private seen(resource: Resource): string {
    return this.define(objectName('seen', resource), 'materialized', () => {
      const rows = this.draftRows(resource);
      const isPlain = rows === everything || rows === nothing;
      const where = isPlain
        ? filterSql(this.live, rows)
        : this.storedMatches(resource, 'seen.id', rows, 0);
      return sql`select * from (select * from ${sql.raw(draftsOf(resource))}) seen where ${where}`;
    });
  }

  private storedMatches(resource: Resource, id: string, filter: Filter, depth: number): Sql {
    const valueOf = (field: Field): string =>
      field === resource.updatedAt ? 'd.updated_at' : typed(field, storedValue(field));
    const row = `select ${columnsOf(resource).map(columnOf).join(', ')} from ${tableOf(this.live, resource)} t where t.id = ${id}
      union all select ${draftColumns(resource, valueOf)}
      from ${draftsOf(resource, ` and record_id = ${id}::text collate "default" and not is_live`)}`;
    const where = filterSql(this.forRules(resource, 'stored'), filter, depth);
    return sql`exists (select from (${sql.raw(row)}) ${sql.raw(`t${depth}`)} where ${where})`;
  }

  /** Live tables, but for the lists of the very record that a rule is about. */
  private forRules(resource: Resource, on: RuleMark['on']): Placements {
    const links = (link: Link): string | undefined => {
      if (link.owner !== resource) return undefined;
      if (on === 'shown') return this.links(link);
      return this.define(objectName('stored', resource, link.field.uid), 'not materialized', () =>
        sql.raw(`select source_id, target_id, position from ${joinTableOf(this.live, link)}
          union all ${linksIn(link, draftsOf(resource, ' and not is_live'), storedValue(link.field))}`),
      );
    };
    return { ...this.live, rows: { links } };
  }
}
