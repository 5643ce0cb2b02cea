import { OutdatedSchemaError } from '../../storage/adapter';
import type { Session } from '../../platform/database/session';
import { own } from '../../core/json/value';
import { carryRow, type Version } from '../../core/schema/diff/conversion';
import { type Field, type Resource, type Row, storedFields } from '../../core/schema/model';
import { fieldsInEveryLanguage } from '../../core/schema/locales/translations';
import { stateIn, type StoredEvent } from './events';

/** A record from an event, in the terms of the present definition. */
export interface PastRow {
  /** Without the fields that have been added since, and those in `unfit`. */
  row: Row;
  /** The values that their fields' present types cannot hold, as they were written. */
  unfit: Row;
}

/** The definitions that resources have had, read when an older event first needs them. */
export class Versions {
  private readonly byResource = new Map<Resource, Version[]>();

  constructor(private readonly session: Session) {}

  async carry(resource: Resource, { version }: StoredEvent, row: Row): Promise<PastRow> {
    if (version === resource.definition.version) return { row, unfit: {} };
    const versions = await this.since(resource, version);
    const carried = carryRow(row, versions);
    const past: PastRow = { row: {}, unfit: {} };
    for (const field of storedFields(resource)) {
      const value = own(carried, field.name);
      const written = own(row, nameIn(versions[0], field) ?? '');
      if (value !== undefined) past.row[field.name] = value;
      else if (written !== undefined) past.unfit[field.name] = written;
    }
    return past;
  }

  async statesIn(resource: Resource, events: StoredEvent[]): Promise<PastRow[]> {
    const states: PastRow[] = [];
    for (const event of events) states.push(await this.carry(resource, event, stateIn(event)));
    return states;
  }

  /** What a field was called in a version; undefined when that version did not have it. */
  async nameOf(resource: Resource, field: Field, version: number): Promise<string | undefined> {
    if (version === resource.definition.version) return field.name;
    return nameIn((await this.since(resource, version))[0], field);
  }

  private async since(resource: Resource, version: number): Promise<Version[]> {
    if (version > resource.definition.version) {
      throw new OutdatedSchemaError(`An event of ${resource.name} is newer than its definition.`);
    }
    const all = this.byResource.get(resource) ?? (await this.read(resource));
    this.byResource.set(resource, all);
    return all.filter(({ definition }) => definition.version >= version);
  }

  private async read({ uid, definition }: Resource): Promise<Version[]> {
    const rows = await this.session.run({
      sql: `select json_build_object('definition', definition, 'conversions', conversions)
        from snapline.resource_versions where resource_uid = $1 and version <= $2 order by version`,
      parameters: [uid, definition.version],
    });
    return rows.map(([version]): Version => JSON.parse(version ?? ''));
  }
}

function nameIn(version: Version | undefined, field: Field): string | undefined {
  if (field.system) return field.name;
  return (version ? fieldsInEveryLanguage(version.definition) : []).find(
    ({ uid }) => uid === field.uid,
  )?.name;
}
