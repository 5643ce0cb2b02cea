import { own } from '../../core/json/value';
import { idOf, type Key, type Reference, type Row } from '../../core/schema/model';
import { indexedReferences, linkedKeys } from '../../core/schema/structure/references';
import { changeReferencesSql } from '../../storage/postgres/references';
import type { FeatureStep } from './feature-steps';

/** The keys that one state of a record refers to, and another does not. */
function keysOnlyIn(reference: Reference, row: Row | null, other: Row | null): Key[] {
  const [value, otherValue] = [row, other].map((each) => own(each ?? {}, reference.field.name));
  if (value === otherValue) return [];
  const others = new Set(linkedKeys(reference, otherValue));
  return linkedKeys(reference, value).filter((key) => !others.has(key));
}

/** Keeps `snapline.record_references` in step with the values. Later steps may read it. */
export const indexReferences: FeatureStep = {
  isNeeded: ({ references, looseReferences }) => references.length + looseReferences.length > 0,
  async run({ session, callOptions }, { resource, writes }) {
    // A draft lists its own.
    if (callOptions.drafts) return;
    const entries = (row: Row | null, other: Row | null): Key[][] =>
      indexedReferences(resource).flatMap((reference) =>
        keysOnlyIn(reference, row, other).map((key) => [reference.id, idOf(row ?? {}), key]),
      );
    const gone = writes.flatMap((write) => entries(write.old, write.new));
    const come = writes.flatMap((write) => entries(write.new, write.old));
    if (gone.length + come.length === 0) return;
    const parameters = [JSON.stringify(gone), JSON.stringify(come)];
    await session.run({ sql: changeReferencesSql, parameters });
  },
};
