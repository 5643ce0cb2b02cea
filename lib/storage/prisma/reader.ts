import { SnaplineError } from '../../core/errors';
import { and, everything, type Filter, oneOf } from '../../core/query/filter';
import { type Field, idOf, type Key, type Resource, type Row } from '../../core/schema/model';
import type { Found } from '../adapter';
import { chunksOf } from '../chunks';
import { byKeys } from '../routing/crossings';
import type { StorageQuery, StorageReader } from '../storage';
import { selectRows } from '../tables/select';
import type { Arguments, Mappings } from './mapping';
import { rowOf, selectOf } from './values';
import { joined, termsOf, Translator, type Where } from './where';

function fieldsIn(filter: Filter): Field[] {
  if ('terms' in filter) return filter.terms.flatMap(fieldsIn);
  if (filter.kind === 'not') return fieldsIn(filter.term);
  return filter.kind === 'related' ? [] : [filter.field];
}

/** The database answers what Prisma can ask of it; the rest is worked out here, from a scan. */
export class PrismaReader implements StorageReader {
  private readonly translator: Translator;

  constructor(
    protected readonly client: object,
    protected readonly mappings: Mappings,
    private readonly maxScan: number,
  ) {
    this.translator = new Translator(mappings);
  }

  async find(resource: Resource, query: StorageQuery): Promise<Row[]> {
    const { fields, order = [], from = everything, limit, offset } = query;
    const where = this.translator.where(resource, and(query.where, from));
    const orderBy = this.translator.orderBy(resource, order);
    if (where !== null && orderBy && !query.distinct?.length) {
      const take = limit === Infinity ? undefined : limit;
      // Prisma counts in 32 bits.
      if ((offset ?? 0) >= 2 ** 31) return [];
      return this.fetch(resource, fields, where, { orderBy, take, skip: offset });
    }

    const ids = (await this.scan(resource, query)).map(idOf);
    const byId = new Map<Key, Row>();
    for (const some of chunksOf(ids)) {
      const among = this.translator.where(resource, oneOf(resource.id, some));
      for (const row of await this.fetch(resource, [resource.id, ...fields], among ?? false)) {
        byId.set(idOf(row), row);
      }
    }
    return ids.map((id) => byId.get(id)).filter((row) => row !== undefined);
  }

  async count(resource: Resource, filter: Filter, distinct: Field[]): Promise<number> {
    const where = this.translator.where(resource, filter);
    if (where === null || distinct.length > 0) {
      return (await this.scan(resource, { where: filter, distinct })).length;
    }
    if (where === false) return 0;
    return this.mappings.delegate(this.client, resource).count(where === true ? {} : { where });
  }

  private async fetch(
    resource: Resource,
    fields: Field[],
    where: NonNullable<Where>,
    paging: Arguments = {},
  ): Promise<Row[]> {
    if (where === false) return [];
    const given = Object.entries(paging).filter(([, value]) => value !== undefined);
    // Prisma takes a page in the order of the key, which a view need not have.
    const isView = this.mappings.of(resource).model.kind === 'view';
    const [first] = isView ? this.mappings.sourcesOf(resource, resource.id) : [];
    const hasOrder = Array.isArray(paging.orderBy) && paging.orderBy.length > 0;
    const found = await this.mappings.delegate(this.client, resource).findMany({
      ...(where !== true && { where }),
      ...Object.fromEntries(given),
      ...(first && !hasOrder && { orderBy: { [first.name]: 'asc' } }),
      select: selectOf(this.mappings, resource, fields),
    });
    return found.map((each) => rowOf(this.mappings, resource, fields, each));
  }

  /** Reads the fields that decide, of the records that the expressible part of the filter leaves. */
  private async scan(resource: Resource, query: Omit<StorageQuery, 'fields'>): Promise<Row[]> {
    const terms = termsOf(query.where);
    const translated = terms.map((term) => this.translator.where(resource, term));
    const narrowing =
      joined(
        'AND',
        translated.filter((term) => term !== null),
      ) ?? true;
    const find = async (target: Resource, keys: StorageQuery): Promise<Found[]> =>
      (await this.find(target, keys)).map((row) => ({ row, passed: [] }));
    const where = await byKeys({ find }, and(...terms.filter((_, at) => translated[at] === null)));

    const { order = [], distinct = [] } = query;
    const deciding = [
      resource.id,
      ...fieldsIn(where),
      ...order.map(({ field }) => field),
      ...distinct,
    ];
    const rows = await this.fetch(resource, [...new Set(deciding)], narrowing, {
      take: this.maxScan + 1,
    });
    if (rows.length <= this.maxScan) return selectRows(rows, { ...query, where });
    throw new SnaplineError(
      'LIMIT_EXCEEDED',
      `Prisma cannot run this search, filter or order in the database, ` +
        `and it covers too many records of ${resource.name} to run outside. ` +
        `Narrow it with another filter. The limit is ${this.maxScan} (the adapter's maxScan).`,
    );
  }
}
