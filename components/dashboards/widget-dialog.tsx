import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import type { Resource } from '@/lib/core/schema/model';
import { type Widget, widgetTypes } from '@/lib/core/views/shapes';
import { useRightsOn } from '../data/abilities';
import { fieldLabel, resourceLabel } from '../data/labels';
import type { Filters } from '../records/filters/condition';
import { FilterBuilder } from '../records/filters/filter-builder';
import { FilterChips } from '../records/filters/filter-chips';
import { FormDialog } from '../ui/form-dialog';
import { FormRow } from '../ui/form-row';
import { CheckRow, type Choice, Input, Segments, Select } from '../ui/inputs';
import { timelineOf } from './periods';
import type { Days } from './range';
import { groupsAtFirst } from './use-points';
import { WidgetBody } from './widget-body';
import { fitted, measureKey, titleFor, widgetChoices, widthOf } from './widget-choices';

const typeLabels = { figure: 'Figure', bar: 'Bar', line: 'Line', pie: 'Pie', list: 'List' };
const typeChoices = widgetTypes.map((value) => ({ value, label: typeLabels[value] }));
const widths = [1, 2, 3, 4] as const;
const widthChoices = ['A quarter', 'Half', 'Three quarters', 'Full'].map((label, position) => ({
  value: String(position + 1),
  label,
}));
const limitChoices = ['3', '5', '7', '10', '12', '20', '50'].map((value) => ({
  value,
  label: value,
}));

interface PickerProps {
  label: string;
  value: string | undefined;
  choices: Choice<string>[];
  onChange(value: string | undefined): void;
}

function Picker({ label, value = '', choices, onChange }: PickerProps): ReactNode {
  return (
    <FormRow label={label}>
      {(links) => (
        <Select
          {...links}
          {...{ value, choices }}
          onChange={(next) => onChange(next || undefined)}
        />
      )}
    </FormRow>
  );
}

interface WidgetDialogProps {
  /** Null for a new one. */
  widget: Widget | null;
  resources: [Resource, ...Resource[]];
  days: Days;
  save(widget: Widget): Promise<unknown>;
  onClose(): void;
}

export function WidgetDialog({
  widget,
  resources,
  days,
  save,
  onClose,
}: WidgetDialogProps): ReactNode {
  const rightsOn = useRightsOn();
  const resourceOf = (name: string | undefined): Resource =>
    resources.find((each) => each.name === name) ?? resources[0];
  const startOn = (resource: Resource, from?: Widget | null): Widget => ({
    title: from?.title ?? '',
    type: from?.type ?? 'bar',
    width: from?.width,
    resource: resource.name,
    dateField: widgetChoices(resource, rightsOn).dates[0]?.value,
  });
  const [start] = useState(() =>
    widget?.resource === resourceOf(widget?.resource).name ? widget : startOn(resources[0], widget),
  );
  const [entered, setEntered] = useState(start);
  const resource = resourceOf(entered.resource);
  const choices = widgetChoices(resource, rightsOn);
  const draft = fitted(entered, choices);
  const change = (part: Partial<Widget>): void => setEntered({ ...entered, ...part });
  const suggestedTitle = titleFor(resource, draft, choices);
  const whole = { ...draft, title: draft.title.trim() || suggestedTitle };
  const saving = useMutation({ mutationFn: () => save(whole), onSuccess: onClose });

  const [filtering, setFiltering] = useState(false);
  const filters: Filters = draft.filter ?? { match: 'all', conditions: [] };
  const setFilters = (next: Filters): void =>
    change({ filter: next.conditions.length > 0 ? next : undefined });
  const { type, groupBy, fields = [] } = draft;
  const isTimeline = type !== 'pie' && timelineOf(resource, groupBy ?? '') !== null;

  return (
    <FormDialog
      wide
      title={widget ? `Edit ${widget.title}` : 'New widget'}
      action={widget ? 'Save' : 'Add'}
      changed={entered !== start}
      busy={saving.isPending}
      error={saving.error}
      onSubmit={saving.mutate}
      onClose={onClose}
    >
      <Segments
        aria-label="Type"
        value={type}
        choices={typeChoices}
        onChange={(next) => change({ type: next })}
      />
      <div className="grid gap-3 sm:grid-cols-3">
        <Picker
          label="Resource"
          value={resource.name}
          choices={resources.map((each) => ({ value: each.name, label: resourceLabel(each) }))}
          onChange={(name) => setEntered(startOn(resourceOf(name), entered))}
        />
        {type === 'list' ? (
          <Picker
            label="Sort by"
            value={draft.sort?.[0]}
            choices={[{ value: '', label: 'None' }, ...choices.sorts]}
            onChange={(term) => change({ sort: term === undefined ? undefined : [term] })}
          />
        ) : (
          <Picker
            label="Measure"
            value={measureKey(draft)}
            choices={choices.measures}
            onChange={(key) =>
              change({ measure: choices.measures.find(({ value }) => value === key)?.measure })
            }
          />
        )}
        {groupBy !== undefined && (
          <Picker
            label="Group by"
            value={groupBy}
            choices={type === 'line' ? choices.periods : [...choices.groups, ...choices.periods]}
            onChange={(path) => change({ groupBy: path })}
          />
        )}
        <Picker
          label="Date range applies to"
          value={draft.dateField}
          choices={[{ value: '', label: 'Nothing' }, ...choices.dates]}
          onChange={(dateField) => change({ dateField })}
        />
        {type !== 'figure' && !isTimeline && (
          <Picker
            label="Show at most"
            value={String(draft.limit ?? groupsAtFirst[type])}
            choices={limitChoices}
            onChange={(limit) => change({ limit: Number(limit) })}
          />
        )}
        <Picker
          label="Width"
          value={String(widthOf(draft))}
          choices={widthChoices}
          onChange={(width) => change({ width: widths.find((each) => String(each) === width) })}
        />
      </div>
      {type === 'list' && (
        <fieldset className="flex min-w-0 flex-wrap gap-x-4 gap-y-1.5">
          <legend className="mb-1.5 font-medium">Columns</legend>
          {choices.fields.map((field) => (
            <CheckRow
              key={field.uid}
              label={fieldLabel(field)}
              checked={fields.includes(field.name)}
              onChange={(on) =>
                change({
                  fields: on
                    ? [...fields, field.name]
                    : fields.filter((name) => name !== field.name),
                })
              }
            />
          ))}
        </fieldset>
      )}
      <div className="flex items-end gap-3">
        <FormRow label="Title" className="flex-1">
          {(links) => (
            <Input
              {...links}
              maxLength={80}
              placeholder={suggestedTitle}
              value={draft.title}
              onChange={(event) => change({ title: event.target.value })}
            />
          )}
        </FormRow>
        <FilterBuilder
          key={resource.uid}
          {...{ resource, filters }}
          open={filtering}
          onOpenChange={setFiltering}
          onApply={setFilters}
        />
      </div>
      <div className="-mx-3 -mb-2 empty:hidden md:-mx-4">
        <FilterChips
          {...{ resource, filters }}
          onEdit={() => setFiltering(true)}
          onChange={setFilters}
        />
      </div>
      <div className="rounded-xl border p-3">
        <p className="mb-1 text-xs text-muted">Preview</p>
        {/* A click must not lead away from what has been entered. */}
        <div inert>
          <WidgetBody widget={whole} days={days} />
        </div>
      </div>
    </FormDialog>
  );
}
