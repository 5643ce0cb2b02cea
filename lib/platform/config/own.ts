import { z } from 'zod';
import { isPlainObject, own } from '../../core/json/value';
import { type ConfigSource, Environment } from './environment';
import { foreignSetting } from './foreign';
import { canonical, prefixed } from './names';
import { Setting, setting, type SettingGroup } from './setting';
import { settings } from './settings';
import { boolean, list, parsed, text } from './values';

/** The settings that are not Snapline's. */
export interface OwnSettings {
  /** Groups of defaults. Only their keys exist, and each has the type of its default. */
  declared: object[];
  /** Names of groups that take any key, unless they are declared. */
  open: string[];
}

const secretName = /(password|secret|token|key)$/i;

const number = parsed('a number', (digits) =>
  digits !== '' && Number.isFinite(Number(digits)) ? Number(digits) : undefined,
);

/** Only what reads back as it was written becomes a number, so `007` and long ids stay text. */
const guessed = z.string().transform((given) => {
  if (given === 'true' || given === 'false') return given === 'true';
  return Number.isFinite(Number(given)) && String(Number(given)) === given ? Number(given) : given;
});

function schemaLike(example: unknown): z.ZodType {
  if (Array.isArray(example)) return list(schemaLike(example[0]));
  if (typeof example === 'number') return number;
  return typeof example === 'boolean' ? boolean : text;
}

const ownSetting = (name: string, schema: z.ZodType): Setting =>
  setting({ schema, description: '', secret: secretName.test(name) });

/** The name in `group` that is another spelling of `name`. */
export const nameIn = (group: object, name: string): string | undefined =>
  Object.keys(group).find((each) => canonical(each) === canonical(name));

/** A key that is both a value and a group stays what it was first, and the other is then refused. */
function add(group: SettingGroup, [given = '', ...rest]: string[], member: Setting): void {
  const name = nameIn(group, given) ?? given;
  if (name === '' || name in Object.prototype) return;
  const present = (group[name] ??= rest.length === 0 ? member : {});
  if (rest.length > 0 && !(present instanceof Setting)) add(present, rest, member);
}

function addDeclared(group: SettingGroup, path: string[], example: unknown): void {
  if (!isPlainObject(example)) {
    const schema = schemaLike(example);
    const withEmpty = Array.isArray(example) && example.length === 0;
    const member = ownSetting(path.at(-1) ?? '', schema);
    return add(group, path, withEmpty ? setting({ ...member.options, default: '' }) : member);
  }
  for (const [name, inner] of Object.entries(example)) addDeclared(group, [...path, name], inner);
}

/** The prefixed names that the environment and the files set, each with its key. */
function keysSetIn(source: ConfigSource): { name: string; key: string }[] {
  return new Environment(source, []).layers.flat().flatMap(({ name }) => {
    const key = prefixed.exec(name)?.[2];
    return key === undefined ? [] : { name, key };
  });
}

/** Snapline's own groups cannot be added to, so that a misspelt key in them is still refused. */
export function ownSettingsIn(source: ConfigSource, { declared, open }: OwnSettings): SettingGroup {
  const group: SettingGroup = {};
  for (const [name, example] of declared.flatMap((each) => Object.entries(each))) {
    if (!nameIn(settings, name)) addDeclared(group, [name], example);
  }
  const free = open
    .filter((name) => !nameIn(settings, name) && !nameIn(group, name))
    .map(canonical);
  for (const { key } of free.length > 0 ? keysSetIn(source) : []) {
    const path = (key === key.toUpperCase() ? key.toLowerCase() : key).split(/\.|__/);
    if (!free.includes(canonical(path[0] ?? ''))) continue;
    const name = path.at(-1) ?? '';
    add(group, path, ownSetting(name, secretName.test(name) ? text : guessed));
  }
  return group;
}

/** The values of the own settings that are named like secrets. */
export function ownSecretsOf(config: object): string[] {
  const secretsIn = ([name, value]: [string, unknown]): string[] => {
    if (isPlainObject(value)) return Object.entries(value).flatMap(secretsIn);
    return typeof value === 'string' && secretName.test(name) ? [value] : [];
  };
  return Object.entries(config)
    .filter(([name]) => !own(settings, name))
    .flatMap(secretsIn);
}

/** A sentence for each setting of another backend that is accepted and does nothing. */
export function settingsWithoutEffect(source: ConfigSource): string[] {
  const notes = keysSetIn(source).flatMap(({ name, key }) => {
    const foreign = foreignSetting(canonical(key));
    return foreign?.isHarmless ? `${name} has no effect. ${foreign.way}` : [];
  });
  return [...new Set(notes)];
}
