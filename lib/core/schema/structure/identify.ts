import type { BlockDefinition, FieldInput, ValueOptions } from '../definition';
import type { Resolution } from '../diff/resolutions';
import { newUid, sameName } from '../names';
import { kindsOf, mapKinds, pathOf } from './layout';

interface Named {
  uid?: string;
  name: string;
}

/** What settles whether an inner field or a kind that is gone was renamed. Paths hold new names. */
export interface Renames {
  answerFor(path: string): Resolution | undefined;
  /** Hears that an answer was used. */
  settle(answer: Resolution): void;
  ask(path: string, candidates: string[]): void;
  /** A uid that the server does not know says "new". */
  uidsCount: boolean;
  /** The input comes from another environment, where the same field may have another uid. */
  foreign: boolean;
}

/** For each of `given`, the one of `stored` that it continues. */
function pair<Part extends Named>(
  stored: Part[],
  given: Part[],
  path: string,
  renames?: Renames,
): Map<Part, Part> {
  const pairs = new Map<Part, Part>();
  const unclaimed = new Set(stored);
  const open = (): Part[] => given.filter((part) => !pairs.has(part));
  const claim = (part: Part | undefined, test: (old: Part) => boolean): void => {
    const old = [...unclaimed].find(test);
    if (!part || !old) return;
    pairs.set(part, old);
    unclaimed.delete(old);
  };
  for (const part of given) claim(part, ({ uid }) => uid !== undefined && uid === part.uid);
  for (const old of [...unclaimed]) {
    const answer = renames?.answerFor(pathOf(path, old.name));
    if (!answer || old.name === '') continue;
    if (answer.action === 'rename') {
      const heir = open().find(({ name }) => [name, pathOf(path, name)].includes(answer.to));
      claim(heir, (each) => each === old);
    } else unclaimed.delete(old);
    if (!unclaimed.has(old)) renames?.settle(answer);
  }
  for (const part of open().filter(({ uid }) => renames?.foreign || uid === undefined)) {
    claim(part, ({ name }) => sameName(name, part.name));
  }
  const candidates = open()
    .filter(({ uid, name }) => name !== '' && (uid === undefined || !renames?.uidsCount))
    .map(({ name }) => pathOf(path, name));
  for (const { name } of candidates.length > 0 ? unclaimed : []) {
    if (name !== '') renames?.ask(pathOf(path, name), candidates);
  }
  return pairs;
}

/** Gives each kind and inner field the uid of the one in `stored` that it continues, or a new one. */
export function identifyInner<Options extends ValueOptions & Named>(
  options: Options,
  stored?: ValueOptions,
  renames?: Renames,
  path = options.name,
): Options {
  const kinds = kindsOf(options);
  if (kinds.length === 0) return options;
  const oldKinds = pair<BlockDefinition>(stored ? kindsOf(stored) : [], kinds, path, renames);
  let position = 0;
  return mapKinds(options, (kind) => {
    // `kindsOf` makes the kind of an object anew for each call.
    const oldKind = oldKinds.get(kinds[position++] ?? kind);
    const within = pathOf(path, kind.name);
    const olds = pair<FieldInput>(oldKind?.fields ?? [], kind.fields, within, renames);
    const fields = kind.fields.map((field) => ({
      ...identifyInner(field, olds.get(field), renames, pathOf(within, field.name)),
      uid: olds.get(field)?.uid ?? field.uid ?? newUid(),
    }));
    return { ...kind, uid: oldKind?.uid ?? kind.uid ?? newUid(), fields };
  });
}
