import { traitsOf } from '../schema/built-in';
import type { Field } from '../schema/model';

/** Each record is in exactly one of its columns, and a move is one write to the record. */
export function makesColumns({ type, relation, storage }: Field): boolean {
  return storage === 'column' && (relation ? !relation.many : type.enumerated === true);
}

export function makesCover({ relation }: Field): boolean {
  return relation !== null && traitsOf(relation.target).holdsFiles === true;
}
