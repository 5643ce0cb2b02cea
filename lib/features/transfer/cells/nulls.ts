import { quote } from '../../../core/errors';
import { columnChoiceFor, type TableChoice } from '../options';
import { note, type Surveyed } from './remarks';

/** Undefined when nobody has said which words stand for no value. */
export function nullsOf(choice: TableChoice, column: string): string[] | undefined {
  return columnChoiceFor(choice, column).nulls ?? choice.nulls;
}

/** In text, `NULL` may be somebody's name, so it stays until the option `nulls` lists it. */
export function explainNullText(column: Surveyed): void {
  const words = [...column.tally.nullWords];
  const [first] = words;
  if (!first || column.chosen.nulls) return;
  const nulls = words.map(([word]) => word);
  note(
    column,
    first[1],
    `${quote(first[0])} was kept as text. If it means no value, choose nulls=${nulls.join()}.`,
    { label: `Read ${nulls.join(' and ')} as no value`, choices: { nulls } },
  );
}
