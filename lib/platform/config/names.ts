import { distance } from 'fastest-levenshtein';
import type { Assignment } from './env-file';
import { foreignSetting } from './foreign';
import type { NamedSetting } from './setting';

export interface Match {
  setting: NamedSetting;
  /** The value names a file that holds the secret. */
  fromFile: boolean;
  /** Among spellings in one layer, the highest wins. */
  rank: number;
}

export const prefixed = /^(snapline|jex)(?:\.|__)(.*)$/i;
const singleUnderscore = /^(?:snapline|jex)_(.*)$/i;
const fileSuffix = /_file$/i;

export const canonical = (key: string): string =>
  key.toLowerCase().replaceAll('__', '.').replaceAll('_', '');
const lettersOf = (key: string): string => canonical(key).replaceAll('.', '');

function matchExactly(name: string, settings: NamedSetting[]): Match | undefined {
  const [, prefix, key] = prefixed.exec(name) ?? [];
  if (prefix === undefined || key === undefined) {
    const setting = settings.find((each) => each.variable === name || each.aliases?.includes(name));
    return setting && { setting, fromFile: false, rank: setting.variable === name ? 1 : 0 };
  }
  const setting = settings.find((each) => canonical(each.key) === canonical(key));
  return setting && { setting, fromFile: false, rank: prefix.toLowerCase() === 'jex' ? 2 : 3 };
}

export function matchSetting(name: string, settings: NamedSetting[]): Match | undefined {
  const exact = matchExactly(name, settings);
  if (exact || !fileSuffix.test(name)) return exact;
  const match = matchExactly(name.replace(fileSuffix, ''), settings);
  return match?.setting.secret ? { ...match, fromFile: true } : undefined;
}

/** The setting that a key was probably meant for: a near spelling, or the same without its group. */
function nearest(key: string, settings: NamedSetting[]): NamedSetting | undefined {
  const letters = lettersOf(key);
  const [closest] = settings
    .map((setting) => ({ setting, edits: distance(letters, lettersOf(setting.key)) }))
    .sort((a, b) => a.edits - b.edits);
  if (closest && closest.edits <= Math.max(2, letters.length / 4)) return closest.setting;
  return settings.find((setting) => canonical(setting.key).endsWith(`.${letters}`));
}

/** What is wrong with a variable that matches no setting; null when it is not meant for Snapline. */
export function explainUnknown(assignment: Assignment, settings: NamedSetting[]): string | null {
  const { name, text, place } = assignment;
  const key = prefixed.exec(name)?.[2];
  const looseKey = key ?? singleUnderscore.exec(name)?.[1];
  if (looseKey === undefined) return null;

  const foreign = key === undefined ? undefined : foreignSetting(canonical(key));
  if (foreign) return foreign.isHarmless ? null : `is not a setting. ${foreign.way}`;

  const setting = nearest(looseKey.replace(fileSuffix, ''), settings);
  // Kubernetes sets SNAPLINE_PORT=tcp://... and SNAPLINE_SERVICE_* for a service of that name.
  const isForeign = key === undefined && place === null && (!setting || text.startsWith('tcp://'));
  if (isForeign) return null;
  if (!setting) return 'is not a setting. See .env.example for the list.';

  const suffix = setting.secret && fileSuffix.test(name) ? '_FILE' : '';
  const spelling = name.includes('.') ? `snapline.${setting.key}` : setting.variable;
  return `is not a setting. Did you mean ${spelling}${suffix}?`;
}
