import { clsx } from 'clsx';
import { CircleAlert } from 'lucide-react';
import { Tabs } from 'radix-ui';
import { type ReactNode, useState } from 'react';
import { hiddenFields } from '@/lib/core/schema/form-layout';
import type { Field, Resource } from '@/lib/core/schema/model';
import { arrange, type FormSection, type FormTab } from './arrangement';
import type { RecordForm } from './use-record-form';
import { inEveryLanguage } from '@/lib/core/schema/locales/translations';

interface ArrangedFieldsProps {
  resource: Resource;
  form: RecordForm;
  /** Draws one field. */
  children(field: Field): ReactNode;
}

/** By the number of fields in the row. */
const spans = [
  '',
  '@md:col-span-12',
  '@md:col-span-6',
  '@md:col-span-4',
  '@md:col-span-6 @2xl:col-span-3',
];

export function hasTrouble(form: RecordForm, field: Field): boolean {
  return (
    form.problemWith(field.name) !== undefined ||
    (Boolean(field.structure) && Object.keys(form.problemsWithin(field)).length > 0) ||
    (form.isEdited(field) && form.conflict?.some(({ uid }) => uid === field.uid) === true)
  );
}

const needsAttention = (form: RecordForm, field: Field): boolean =>
  inEveryLanguage(field).some((each) => hasTrouble(form, each));

/** Without the fields that a condition hides. One that has had an error stays until the next save. */
function useShownFields(resource: Resource, form: RecordForm): Field[] {
  const version = form.base?.etag;
  const [revealed, setRevealed] = useState({ version, names: [] as string[] });
  const hidden = hiddenFields(resource, form.preview);
  const kept = revealed.version === version ? revealed.names : [];
  const faulty = form.fields
    .filter(({ name }) => hidden.has(name) && !kept.includes(name))
    .filter((field) => needsAttention(form, field))
    .map(({ name }) => name);
  if (faulty.length > 0) setRevealed({ version, names: [...kept, ...faulty] });
  // A translation is drawn with its original.
  return form.fields.filter(
    ({ name, translates }) => !translates && (!hidden.has(name) || kept.includes(name)),
  );
}

function FormTabs(props: {
  tabs: FormTab[];
  form: RecordForm;
  draw(section: FormSection): ReactNode;
}): ReactNode {
  const { tabs, form } = props;
  const [chosen, setChosen] = useState('');
  const [refusals, setRefusals] = useState(form.refusals);
  const open = tabs.find(({ name }) => name === chosen) ?? tabs[0];
  const faulty = tabs.filter(({ sections }) =>
    sections.some(({ rows }) => rows.flat().some((field) => needsAttention(form, field))),
  );
  if (refusals !== form.refusals) {
    setRefusals(form.refusals);
    if (faulty[0] && open && !faulty.includes(open)) setChosen(faulty[0].name);
  }
  // Radix makes ids of the values, in which a name's spaces would not do.
  const valueOf = (tab: FormTab): string => encodeURIComponent(tab.name);
  return (
    <Tabs.Root
      value={open && valueOf(open)}
      onValueChange={(value) => setChosen(decodeURIComponent(value))}
    >
      <Tabs.List aria-label="Parts of the form" className="mb-4 flex flex-wrap gap-x-5 border-b">
        {tabs.map((tab) => (
          <Tabs.Trigger
            key={tab.name}
            value={valueOf(tab)}
            className={clsx(
              '-mb-px flex h-9 items-center gap-1.5 border-b-2 border-transparent font-medium text-muted',
              'hover:text-ink aria-selected:border-accent aria-selected:text-ink',
            )}
          >
            <bdi>{tab.name}</bdi>
            {faulty.includes(tab) && (
              <CircleAlert role="img" aria-label="has errors" className="text-danger-ink" />
            )}
          </Tabs.Trigger>
        ))}
      </Tabs.List>
      {/* A closed tab stays mounted, so that its uploads go on and its editors can still undo. */}
      {tabs.map((tab) => (
        <Tabs.Content
          key={tab.name}
          forceMount
          value={valueOf(tab)}
          hidden={tab !== open}
          tabIndex={-1}
          className="flex flex-col gap-4 outline-none"
        >
          {tab.sections.map(props.draw)}
        </Tabs.Content>
      ))}
    </Tabs.Root>
  );
}

/** A form's fields, as the resource's `layout` places them. */
export function ArrangedFields({ resource, form, children }: ArrangedFieldsProps): ReactNode {
  const { above, tabs, below } = arrange(resource, useShownFields(resource, form));
  const draw = ({ key, title, description, rows }: FormSection): ReactNode => (
    <div
      key={key}
      className={clsx('flex flex-col gap-4', title && 'not-first:border-t not-first:pt-4')}
    >
      {(title || description) && (
        <div>
          {title && (
            <h2 dir="auto" className="text-[0.9375rem] font-semibold">
              {title}
            </h2>
          )}
          <p dir="auto" className="text-muted empty:hidden">
            {description}
          </p>
        </div>
      )}
      {/* One list for all rows: a field keeps its input when a neighbour appears beside it. */}
      <div className="grid gap-4 @md:grid-cols-12">
        {rows.flatMap((row) =>
          row.map((field) => (
            <div key={field.uid} className={clsx('min-w-0', spans[row.length])}>
              {children(field)}
            </div>
          )),
        )}
      </div>
    </div>
  );
  return (
    <>
      {above.map(draw)}
      {tabs.length > 0 && <FormTabs tabs={tabs} form={form} draw={draw} />}
      {below.map(draw)}
    </>
  );
}
