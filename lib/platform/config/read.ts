import { readFileSync } from 'node:fs';
import path from 'node:path';
import { quote } from '../../core/errors';
import { type Assignment, decodeText } from './env-file';
import { type ConfigSource, Environment } from './environment';
import { explainUnknown, type Match, matchSetting } from './names';
import { listSettings, type NamedSetting, type SettingGroup, type ValuesOf } from './setting';
import { errorCode, StartupError } from './startup-error';

export class ConfigError extends StartupError {
  constructor(readonly problems: string[]) {
    const count = problems.length === 1 ? 'a problem' : `${problems.length} problems`;
    super([`The settings have ${count}:`, ...problems].join('\n  - '));
  }
}

interface Choice extends Match {
  assignment: Assignment;
}
type Tree = Record<string, unknown>;

const labelOf = ({ name, place }: Assignment): string => (place ? `${name} (${place})` : name);
const strengthOf = (choice: Choice): number => (choice.assignment.text === '' ? -1 : choice.rank);

/** For each setting that a layer names, the assignment that counts. */
function chooseIn(layer: Assignment[], settings: NamedSetting[], problems: string[]): Choice[] {
  const chosen = new Map<string, Choice>();
  for (const assignment of layer) {
    const match = matchSetting(assignment.name, settings);
    if (!match) {
      const explanation = assignment.text && explainUnknown(assignment, settings);
      if (explanation) problems.push(`${labelOf(assignment)} ${explanation}`);
      continue;
    }
    const choice = { ...match, assignment };
    const rival = chosen.get(match.setting.key);
    if (rival?.assignment.text && assignment.text && rival.fromFile !== choice.fromFile) {
      problems.push(
        `${labelOf(rival.assignment)} and ${labelOf(assignment)} are both set. Keep one.`,
      );
    }
    if (!rival || strengthOf(choice) >= strengthOf(rival)) chosen.set(match.setting.key, choice);
  }
  return [...chosen.values()];
}

type Reading = { text: string } | { problem: string };

function readText(choice: Choice, environment: Environment, cwd: string): Reading {
  const { value, missing } = environment.expand(choice.assignment);
  if (missing.length > 0) {
    // Inside a secret, what looks like a name may be part of the secret.
    const reference = choice.setting.secret ? 'a ${...}' : `\${${missing[0]}}`;
    return { problem: `uses ${reference} that is not set. Single quotes keep a value as typed` };
  }
  if (!choice.fromFile || value === '') return { text: value };
  try {
    const bytes = readFileSync(path.resolve(/* turbopackIgnore: true */ cwd, value));
    const text = decodeText(bytes).replace(/\n+$/, '');
    return text === '' ? { problem: 'names a file that is empty' } : { text };
  } catch (error) {
    return { problem: `names a file that cannot be read (${errorCode(error)})` };
  }
}

const filePath = /^(\.{0,2}|~)\/\S+$|^.+\.(crt|cer|pem|key|txt)$/i;

/** For a value that was refused, and that was probably meant as the name of a file. */
function fileHint({ setting, fromFile }: Choice, text: string): string {
  if (!setting.secret || fromFile || !filePath.test(text)) return '';
  return ` To read it from a file, set ${setting.variable}_FILE instead.`;
}

function plant(tree: Tree, [name = '', ...rest]: string[], value: unknown): void {
  if (rest.length === 0) tree[name] = value;
  // Only this function fills the tree, and a name is either a group or a setting.
  else plant((tree[name] ??= {}) as Tree, rest, value);
}

/** Reads every setting of a group, or throws one error that lists all that is wrong. */
export function readSettings<Group extends SettingGroup>(
  group: Group,
  source: ConfigSource,
  { isLenient = false } = {},
): ValuesOf<Group> {
  const problems: string[] = [];
  const settings = listSettings(group);
  const environment = new Environment(source, problems);
  const choices = environment.layers.flatMap((layer) => chooseIn(layer, settings, problems));
  const given = new Set<string>();
  const values: Tree = {};

  for (const setting of settings) {
    const choice = choices.findLast((each) => each.setting === setting);
    const label = choice ? labelOf(choice.assignment) : setting.variable;
    const reading = choice ? readText(choice, environment, source.cwd) : { text: '' };
    if ('problem' in reading || reading.text !== '') given.add(setting.key);
    if ('problem' in reading) {
      problems.push(`${label} ${reading.problem}.`);
      continue;
    }
    const text = reading.text || setting.default;
    const result = text === undefined ? undefined : setting.schema.safeParse(text);
    const issue = result?.error?.issues[0];
    const shown = setting.secret ? '' : `, not ${quote(text)}`;
    const hint = choice ? fileHint(choice, reading.text) : '';
    if (issue) problems.push(`${label} ${issue.message}${shown}.${hint}`);
    plant(values, setting.key.split('.'), result?.data);
  }

  for (const { key, variable, requiredWith, description } of settings) {
    const cause = settings.find((each) => each.key === requiredWith);
    if (cause && given.has(cause.key) && !given.has(key)) {
      problems.push(`${variable} is required with ${cause.variable}. ${description}`);
    }
  }
  if (problems.length > 0 && !isLenient) throw new ConfigError(problems);
  // Every setting of the group was planted under its own key, as parsed by its own schema.
  return values as ValuesOf<Group>;
}
