import { quote } from '../../errors';
import { withAddedFields } from '../added-fields';
import type { Definition, DefinitionInput, FieldDefinition, FieldInput } from '../definition';
import { newUid, sameName } from '../names';
import { identifyInner, type Renames } from '../structure/identify';
import type { Ambiguity } from './plan';
import { badResolution, type Resolution } from './resolutions';

export interface Match {
  definition: Definition;
  ambiguities: Ambiguity[];
}

/**
 * Gives each field of `input` the uid of the stored field that it continues, or a new one.
 * `foreign` input comes from another environment, where the same field may have another uid.
 */
export function matchFields(
  stored: Definition,
  given: DefinitionInput,
  resolutions: Resolution[] = [],
  foreign = false,
): Match {
  const input = withAddedFields(stored, given);
  const uids = new Map<FieldInput, string>();
  const unclaimed = new Set(stored.fields);
  const open = (): FieldInput[] => input.fields.filter((field) => !uids.has(field));
  const claim = (field: FieldInput, test: (old: FieldDefinition) => boolean): void => {
    const old = [...unclaimed].find(test);
    if (!old) return;
    uids.set(field, old.uid);
    unclaimed.delete(old);
  };

  for (const field of input.fields) claim(field, ({ uid }) => uid === field.uid);

  const inner = new Set<Resolution>();
  for (const resolution of resolutions) {
    if (resolution.action !== 'rename' && resolution.action !== 'drop') continue;
    if (resolution.field.includes('.')) {
      inner.add(resolution);
      continue;
    }
    const old = [...unclaimed].find(({ name }) => name === resolution.field);
    const what = `${quote(resolution.field)} of ${stored.name}`;
    if (!old) {
      throw badResolution(`There is no removed field ${what} to ${resolution.action}.`);
    }
    unclaimed.delete(old);
    if (resolution.action === 'drop') continue;
    const heir = open().find(({ name }) => name === resolution.to);
    if (!heir) {
      throw badResolution(
        `${what} cannot become ${quote(resolution.to)}: no new field has that name.`,
      );
    }
    uids.set(heir, old.uid);
  }

  for (const field of open().filter(({ uid }) => foreign || uid === undefined)) {
    claim(field, ({ name }) => sameName(name, field.name));
  }

  // A uid that the server does not know says "new" only if the two definitions share a history.
  const uidsCount = !foreign || input.uid === stored.uid;
  const candidates = open()
    .filter(({ uid }) => uid === undefined || !uidsCount)
    .map(({ name }) => name);
  const ambiguities = [...(candidates.length > 0 ? unclaimed : [])].map(({ name }) => ({
    resource: input.name,
    field: name,
    candidates,
  }));

  const renames: Renames = {
    uidsCount,
    foreign,
    ask: (field, heirs) => ambiguities.push({ resource: input.name, field, candidates: heirs }),
    answerFor: (path) => [...inner].find(({ field }) => field === path),
    settle: (resolution) => inner.delete(resolution),
  };
  const fields = input.fields.map((field) => {
    const uid = uids.get(field) ?? field.uid ?? newUid();
    const old = stored.fields.find((each) => each.uid === uid);
    return { ...identifyInner(field, old, renames), uid };
  });
  for (const { field, action } of inner) {
    const heir = action === 'rename' ? ', or no new one has the name that it is to get' : '';
    throw badResolution(
      `There is no removed field ${quote(field)} of ${stored.name} to ${action}${heir}.`,
    );
  }
  const { uid, version, idType } = stored;
  return {
    definition: { ...input, uid, version, idType: input.idType ?? idType, fields },
    ambiguities,
  };
}
