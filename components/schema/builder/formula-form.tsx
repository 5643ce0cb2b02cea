import { SquareFunction } from 'lucide-react';
import { type ReactNode, useRef } from 'react';
import { own } from '@/lib/core/json/value';
import { formulaFunctions } from '@/lib/core/schema/formula/functions';
import { spellField } from '@/lib/core/schema/formula/syntax';
import { kindOf } from '@/lib/core/schema/formula/values';
import type { Row } from '@/lib/core/schema/model';
import { isValidName } from '@/lib/core/schema/names';
import { Problem } from '@/lib/core/schema/problem';
import { controlsOf } from '../../fields';
import { Button } from '../../ui/button';
import { FormRow } from '../../ui/form-row';
import { Textarea } from '../../ui/inputs';
import type { ListColumn } from '../../ui/list-table';
import { Menu, MenuItem } from '../../ui/menu';
import type { FieldProps } from './field-settings';
import {
  formulaDraft,
  type FormulaDraft,
  formulaFields,
  formulaText,
  type Trial,
  tryFormula,
  typeFor,
} from './formula-draft';
import { PreviewValue, RecordPreview } from './record-preview';
import { useProblem } from './rows';

function columnsOf({ sources, run }: Exclude<Trial, { mistake: string }>): ListColumn<Row>[] {
  const result = (stored: Row): ReactNode => {
    const { value } = run(stored);
    if (!(value instanceof Problem)) return <PreviewValue value={value} />;
    return <span className="text-danger-ink">{value.describe('It')}</span>;
  };
  return [
    ...sources.slice(0, 4).map(({ name }) => ({
      heading: name,
      className: 'max-sm:hidden',
      cell: (stored: Row) => <PreviewValue value={own(run(stored).row, name) ?? null} />,
    })),
    { heading: 'Result', className: 'font-medium', cell: result },
  ];
}

/** The formula again, with the word at fault marked. */
function Marked({ text, at }: { text: string; at: number }): ReactNode {
  const word = /^(?:\w+|"[^"]*"|.)/su.exec(text.slice(at))?.[0] ?? '';
  return (
    <p className="font-mono text-xs break-all whitespace-pre-wrap text-muted">
      {text.slice(0, at)}
      <mark className="rounded-sm bg-danger-soft px-0.5 text-danger-ink underline decoration-wavy">
        {word || '…'}
      </mark>
      {text.slice(at + word.length)}
    </p>
  );
}

export function FormulaForm(props: FieldProps & { formula: FormulaDraft }): ReactNode {
  const { part: field, context, onChange } = props;
  const input = useRef<HTMLTextAreaElement>(null);
  const refusal = useProblem(`${props.path}.generatedFrom`);
  const { fields } = context.draft;
  const resource = context.schema.byUid(context.draft.uid);
  const text = formulaText(props.formula, fields);
  const trial = text.trim() === '' ? null : tryFormula(field, text, context);
  const usable = [...formulaFields(context).values()].filter(
    ({ uid, name, type }) => uid !== field.uid && uid !== 'id' && isValidName(name) && kindOf(type),
  );

  const set = (next: string): void => {
    // A stored field keeps its type, since changing that is for its author to decide.
    const isStored = resource?.fields.some(({ uid }) => uid === field.uid);
    const type = isStored ? field.type : typeFor(next, field.type, context);
    onChange({ type, formula: formulaDraft(next, fields) });
  };
  const insert = (before: string, after = ''): void => {
    const { selectionStart: from = text.length, selectionEnd: to = text.length } =
      input.current ?? {};
    const head = text.slice(0, from) + before + (after ? text.slice(from, to) : '');
    set(head + after + text.slice(to));
    requestAnimationFrame(() => {
      input.current?.focus();
      input.current?.setSelectionRange(head.length, head.length);
    });
  };

  return (
    <div className="flex flex-col gap-2">
      <FormRow
        label="Formula"
        hint="Calculate with + - * /, join text with &, and compare with = != < >."
        error={trial?.mistake ?? (trial ? refusal : refusal && 'Enter a formula.')}
      >
        {(links) => (
          <Textarea
            {...links}
            ref={input}
            rows={2}
            spellCheck={false}
            autoCapitalize="off"
            placeholder="price * quantity"
            className="font-mono"
            value={text}
            onChange={(event) => set(event.target.value)}
          />
        )}
      </FormRow>
      {trial?.mistake !== undefined && trial.at !== undefined && (
        <Marked text={text} at={trial.at} />
      )}
      <div className="flex gap-1.5">
        <Menu handsOnFocus trigger={<Button small>Insert field</Button>}>
          {usable.map(({ uid, name, definition }) => (
            <MenuItem
              key={uid}
              icon={controlsOf(definition.type).icon}
              onSelect={() => insert(spellField(name))}
            >
              {name}
            </MenuItem>
          ))}
        </Menu>
        <Menu handsOnFocus trigger={<Button small>Insert function</Button>}>
          {formulaFunctions.map(({ name, signature }) => (
            <MenuItem key={name} icon={SquareFunction} onSelect={() => insert(`${name}(`, ')')}>
              <span className="font-mono text-xs">{signature}</span>
            </MenuItem>
          ))}
        </Menu>
      </div>
      {trial && trial.mistake === undefined && (
        <RecordPreview resource={resource} columns={columnsOf(trial)} />
      )}
    </div>
  );
}
