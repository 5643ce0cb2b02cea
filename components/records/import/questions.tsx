import { clsx } from 'clsx';
import { CircleCheck, CircleHelp } from 'lucide-react';
import { type ReactNode, useId } from 'react';
import { answerTo, type Draft, type Edit, type Question, questionKey, withAnswer } from './draft';

const wordings: Partial<Record<Question['option'], string>> = {
  shortYears: 'In which century are these years?',
  dateOrder: 'Which comes first in these dates?',
  decimal: 'Which mark is the decimal separator?',
  extraCells: 'What about rows with more cells than headings?',
  delimiter: 'What separates the cells?',
  encoding: 'Which encoding shows the text correctly?',
  headerRow: 'Which row names the columns?',
};

interface Props {
  draft: Draft;
  edit: Edit;
}

function positionOf({ table, column, row }: Question): string {
  const parts = [table, column && `column ${column}`, row && `row ${row}`];
  return parts.filter(Boolean).join(', ');
}

function Picker({ question, draft, edit }: Props & { question: Question }): ReactNode {
  const id = useId();
  const answer = answerTo(draft, question);
  const isOpen = answer === undefined;
  return (
    <div
      role="radiogroup"
      aria-labelledby={id}
      className={clsx('flex gap-2.5 px-3 py-2.5', isOpen && 'bg-accent-soft')}
    >
      {isOpen ? (
        <CircleHelp className="mt-0.5 text-accent-ink" />
      ) : (
        <CircleCheck className="mt-0.5 text-success-ink" />
      )}
      <div className="flex min-w-0 flex-1 flex-wrap items-center justify-between gap-x-6 gap-y-2">
        <p id={id} className="min-w-0 wrap-anywhere">
          <span className="block font-medium">{wordings[question.option] ?? question.message}</span>{' '}
          <span className="block text-xs text-muted">{positionOf(question)}</span>
        </p>
        <div className="flex min-w-0 flex-wrap gap-2">
          {question.choices.map(({ value, label }) => (
            <label
              key={value}
              className="flex min-h-8 cursor-pointer items-center gap-2 rounded-md border border-edge bg-surface px-2.5 py-1 wrap-anywhere has-checked:border-accent-ink"
            >
              <input
                type="radio"
                name={id}
                className="size-3.5 shrink-0 accent-accent"
                checked={String(value) === String(answer)}
                onChange={() => edit((now) => withAnswer(now, question, value))}
              />
              {label}
            </label>
          ))}
        </div>
      </div>
    </div>
  );
}

/** The questions that were answered, and then those that the server asks now. */
export function Questions({ asked, draft, edit }: Props & { asked: Question[] }): ReactNode {
  const questions = new Map([...draft.answered, ...asked].map((each) => [questionKey(each), each]));
  if (questions.size === 0) return null;
  return (
    <section aria-label="Questions" className="divide-y overflow-hidden rounded-lg border">
      {[...questions].map(([key, question]) => (
        <Picker key={key} question={question} draft={draft} edit={edit} />
      ))}
    </section>
  );
}
