import { Plus, X } from 'lucide-react';
import { Fragment, type ReactNode } from 'react';
import { fieldTypes } from '@/lib/core/schema/fields';
import { fieldOfPath, systemFieldNames } from '@/lib/core/schema/names';
import { Button } from '../../ui/button';
import { FieldError } from '../../ui/form-row';
import { CheckRow, Input, Select } from '../../ui/inputs';
import { ListOrder } from '../../ui/list-order';
import { Section } from '../../ui/section';
import { holdsKeys, nameOf, pathOf } from './abilities';
import type { IndexDraft, ResourceDraft } from './draft';
import { fieldChoices, type PartProps, useProblem } from './rows';

function IndexColumns(props: PartProps<IndexDraft> & { draft: ResourceDraft }): ReactNode {
  const { part: index, draft, onChange } = props;
  const used = index.fields.filter((uid) => pathOf(uid, draft) !== undefined);
  const columns = [
    ...draft.fields.filter((field) => !holdsKeys(field) && !field.rollup),
    ...systemFieldNames.map((name) => ({ uid: name, name })),
  ];
  return (
    <div className="flex min-w-0 flex-1 flex-wrap max-sm:basis-full items-center gap-1.5">
      {used.map((entry, position) => {
        const uid = fieldOfPath(entry);
        const name = nameOf(uid, draft);
        const type = draft.fields.find((field) => field.uid === uid)?.type;
        const setPath = (path: string): void =>
          onChange({ fields: used.with(position, path ? `${uid}.${path}` : uid) });
        return (
          <Fragment key={position}>
            <Button
              aria-label={`Remove ${pathOf(entry, draft)} from the index`}
              onClick={() => onChange({ fields: used.toSpliced(position, 1) })}
            >
              {name}
              <X className="size-3 text-muted" />
            </Button>
            {type && fieldTypes[type].structured && (
              <Input
                aria-label={`Path inside ${name}`}
                placeholder="Path, as size.width"
                spellCheck={false}
                className="w-40"
                value={entry.slice(uid.length + 1)}
                onChange={(event) => setPath(event.target.value)}
              />
            )}
          </Fragment>
        );
      })}
      <Select
        aria-label="Add a field to the index"
        className="w-36"
        value=""
        choices={fieldChoices(columns.filter(({ uid }) => !used.includes(uid)))}
        onChange={(uid) => onChange({ fields: [...used, uid] })}
      />
      <div className="w-full empty:hidden">
        <FieldError>{useProblem(props.path)}</FieldError>
      </div>
    </div>
  );
}

export function IndexesSection(props: Omit<PartProps<ResourceDraft>, 'path'>): ReactNode {
  const { indexes } = props.part;
  const setIndexes = (next: IndexDraft[]): void => props.onChange({ indexes: next });
  return (
    <Section
      title="Indexes"
      lead="Unique, sortable, searchable and relation fields have one already. Add one here to cover several fields, or a path inside JSON."
    >
      <ul className="divide-y rounded-lg border empty:hidden">
        {indexes.map((index, position) => {
          const change = (changed: Partial<IndexDraft>): void =>
            setIndexes(indexes.with(position, { ...index, ...changed }));
          return (
            <li key={position} className="flex flex-wrap items-center gap-3 p-2">
              <IndexColumns
                part={index}
                path={`indexes.${position}`}
                draft={props.part}
                onChange={change}
              />
              <Input
                aria-label="Index name"
                placeholder="Name (optional)"
                spellCheck={false}
                className="w-32"
                value={index.name ?? ''}
                onChange={(event) => change({ name: event.target.value || undefined })}
              />
              <CheckRow
                label="Unique together"
                checked={index.unique}
                onChange={(unique) => change({ unique })}
              />
              <ListOrder
                unordered
                name={`index ${position + 1}`}
                items={indexes}
                position={position}
                onChange={setIndexes}
              />
            </li>
          );
        })}
      </ul>
      <Button
        icon={Plus}
        className="self-start"
        onClick={() => setIndexes([...indexes, { fields: [], unique: false }])}
      >
        Add index
      </Button>
    </Section>
  );
}
