import { type Json, sameJson } from '../../../core/json/value';
import { applyConversion, mappedValue } from '../../../core/schema/diff/conversion';
import { isLossless } from '../../../core/schema/diff/convert';
import { shapeOf } from '../../../core/schema/diff/shape';
import { fieldTypeOf } from '../../../core/schema/fields';
import { generate } from '../../../core/schema/generate';
import type { Field } from '../../../core/schema/model';
import { Problem } from '../../../core/schema/problem';
import { checkFieldValue } from '../../../core/schema/record';
import { generatedValue, hasFormula, isMadeOnce } from '../../../core/schema/sources';
import type { Move } from '../moves';
import { mender, withoutValidations } from './inner';
import type { Fate } from './staging';

/** What is known of one record. */
export interface Inputs {
  before: Json;
  /** The value from before a removal or a conversion. */
  kept?: Json;
  /** The new value of the field that this one is generated from, where it must be generated. A formula has an array. */
  source?: Json;
  /** The new key of each record that the value refers to. */
  keys?: Json;
}

export type Outcome = { after: Json; fate: Fate } | { problem: Problem; value: Json };

interface Candidate {
  value: Json | Problem;
  fate(after: Json): Fate;
}

const keyless = new Problem('relation', 'refers to a record that has no value for the new key');
const idWouldChange = new Problem('type', 'would be spelled differently, and an id never changes');

export function isEmpty(field: Field | null, value: Json): boolean {
  return value === null || (field?.storage !== 'column' && sameJson(value, []));
}

function relinked({ conversion }: Move, keys: Json): Candidate {
  const list = Array.isArray(keys) ? keys : [];
  const { to, first } = conversion;
  const from = { type: 'array', items: to.items ?? to, key: true } as const;
  return {
    value: list.includes(null) ? keyless : applyConversion({ from, to, first }, list),
    fate: () => (!fieldTypeOf(to).list && list.length > 1 ? 'lost' : 'converted'),
  };
}

function mappedItems({ conversion }: Move, before: Json): (Json | undefined)[] {
  const items = Array.isArray(before) ? [before, ...before] : [before];
  return items.map((item) => mappedValue(conversion, item)).filter((to) => to !== undefined);
}

function candidateOf(move: Move, { before, kept, source, keys }: Inputs): Candidate {
  const { field, conversion } = move;
  const generation = field.definition.generatedFrom;
  if (hasFormula(field) && Array.isArray(source)) {
    const row = Object.fromEntries(
      move.operands.map((operand, at) => [operand.field.name, source[at] ?? null]),
    );
    // An earlier formula's results are no loss: going back to it gives them again.
    const fate = hasFormula(move.old) ? 'filled' : 'lost';
    return { value: generatedValue(move.resource, field, row), fate: () => fate };
  }
  if (kept !== undefined && move.kept) {
    const value = applyConversion({ ...conversion, from: shapeOf(move.kept) }, kept);
    return { value, fate: () => (move.undoesConversion ? 'converted' : 'lost') };
  }
  const stays = isMadeOnce(field.definition) && before !== null;
  if (source !== undefined && generation?.sourceField !== undefined && !stays) {
    return { value: generate(generation, source), fate: () => 'lost' };
  }
  const mapped = mappedItems(move, before);
  if (keys !== undefined && mapped.length === 0) return relinked(move, keys);
  return {
    value: applyConversion(conversion, before),
    fate(after) {
      if (mapped.length > 0) return mapped.includes(null) ? 'lost' : 'mapped';
      return isLossless(before, after, conversion.from, conversion.to) ? 'converted' : 'lost';
    },
  };
}

/** Decides one record's new value, through the same checks as a write. */
export function settler(move: Move): (inputs: Inputs) => Outcome {
  const { old, conversion } = move;
  const field = move.keep ? withoutValidations(move.field) : move.field;
  const mend = mender(field, conversion.to);
  const fallback = conversion.replacement ?? field.definition.defaultValue ?? null;

  return (inputs) => {
    const { before } = inputs;
    const hadValue = old !== null && !isEmpty(old, before);
    const settled = (after: Json, fate: Fate): Outcome => {
      if (hadValue) return { after, fate };
      return {
        after,
        fate: isEmpty(field, after) || inputs.kept !== undefined ? 'converted' : 'filled',
      };
    };
    const { value, fate } = candidateOf(move, inputs);
    const checked =
      value instanceof Problem ? { problems: [value] } : checkFieldValue(field, mend(value));
    if (!checked.problems) {
      const isNewId = field.uid === 'id' && String(checked.value) !== String(before);
      if (isNewId) return { problem: idWouldChange, value: before };
      return settled(checked.value, fate(checked.value));
    }

    const [problem = keyless] = checked.problems;
    const takesDefault = problem.rule === 'required' && !hadValue && !problem.path;
    const standIn = takesDefault ? checkFieldValue(field, fallback) : null;
    if (standIn && !standIn.problems) return settled(standIn.value, 'filled');
    if (conversion.replacement !== undefined) return settled(conversion.replacement, 'lost');
    const isOwnValue = inputs.source === undefined || value instanceof Problem;
    return { problem, value: isOwnValue ? (inputs.kept ?? before) : value };
  };
}
