import type { Definition, DefinitionInput } from './definition';
import { newUid } from './names';
import { identifyInner } from './structure/identify';

/** A new resource's stored form. Fields keep uids that they bring from another environment. */
export function identify(input: DefinitionInput, uid = newUid()): Definition {
  return {
    ...input,
    uid,
    version: 1,
    idType: input.idType ?? 'uuid',
    fields: input.fields.map((field) => ({ ...identifyInner(field), uid: field.uid ?? newUid() })),
  };
}
