import { quote, SnaplineError } from '../../../core/errors';
import { invalidQuery } from '../../../core/query/problem';
import type { Resource, Schema } from '../../../core/schema/model';
import { reservedResources } from '../../../core/schema/names';
import { choiceFor, type ImportOptions } from '../options';
import { labelledAs, spelledAs } from './labels';
import { type Column, keyOf, type Table } from './profile';
import { losesLetters, Names, validName } from './words';

/** A table of the file, and the resource that it goes to. */
export interface Destination {
  table: Table;
  key: Column | null;
  name: string;
  /** Null when the import makes the resource. */
  existing: Resource | null;
}

/** The resource that an earlier import made of a table whose name is in another script. */
function resourceLabelled(table: string, { resources }: Schema): Resource | undefined {
  const definitions = resources.map(({ definition }) => definition);
  const found = labelledAs(table, definitions) ?? spelledAs(table, definitions, 'table');
  return resources.find(({ definition }) => definition === found);
}

function wantedName(table: string, options: ImportOptions, schema: Schema, taken?: Names): string {
  const { mode } = options;
  const { resource } = choiceFor(options, table);
  if (resource !== undefined && mode !== undefined && schema.find(resource)) return resource;
  let name = resource ?? validName(table, 'table');
  if (resource === undefined && losesLetters(table)) {
    // What is left of the name does not tell it from other tables, so it leads to no resource.
    name = resourceLabelled(table, schema)?.name ?? (taken ?? namesIn(schema)).claim(name);
  }
  return reservedResources.includes(name.toLowerCase()) ? `${name}_imported` : name;
}

const namesIn = ({ resources }: Schema): Names =>
  new Names(resources.map(({ name }) => name.toLowerCase()));

export function existingResourceFor(
  table: string,
  options: ImportOptions,
  schema: Schema,
): Resource | undefined {
  return schema.find(wantedName(table, options, schema));
}

export function destinationsOf(
  tables: Table[],
  schema: Schema,
  options: ImportOptions,
  warn: (message: string) => void,
): Destination[] {
  if (options.resource !== undefined && tables.length > 1) {
    const message = `resource names one resource, but the file has ${tables.length} tables; leave it out, or skip the others with tables.`;
    throw invalidQuery('resource', 'conflict', message);
  }
  const taken = namesIn(schema);
  const wanted = new Map(
    tables.map(({ name }) => [name, wantedName(name, options, schema, taken)]),
  );
  const names = new Names().claimAll([...wanted.keys()], (table) => wanted.get(table) ?? table);
  return tables.map((table) => {
    // Several tables may be sent into one resource that exists.
    const chosen = table.choice.resource ? existingResourceFor(table.name, options, schema) : null;
    const name = chosen
      ? wantedName(table.name, options, schema)
      : (names.get(table.name) ?? table.name);
    const existing = schema.find(name) ?? null;
    const asked = table.choice.resource ?? table.name;
    if (name !== asked) {
      const isBuiltIn = reservedResources.includes(validName(asked, 'table').toLowerCase());
      const why = isBuiltIn ? 'is a built-in name' : 'cannot be the name of its resource';
      warn(`${quote(asked)} ${why}, so the table arrives as ${name}.`);
    }
    return { table, key: keyOf(table), name: existing?.name ?? name, existing };
  });
}

export function requireMode(destinations: Destination[], options: ImportOptions): void {
  const taken = destinations.filter(({ existing }) => existing).map(({ name }) => name);
  if (options.mode === undefined && taken.length > 0) {
    const [verb, them] = taken.length === 1 ? ['exists', 'it'] : ['exist', 'them'];
    throw new SnaplineError(
      'SCHEMA_CONFLICT',
      `${taken.join(', ')} already ${verb}. Import with mode=append to add records to ${them}, or mode=upsert to update records too.`,
    );
  }
}
