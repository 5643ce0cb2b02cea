import type { ReactNode } from 'react';
import { wordsOf } from '@/lib/core/access/shorthand';
import { actions, type FieldDefinition } from '@/lib/core/schema/definition';
import { shown } from '@/lib/core/schema/diff/field-steps';
import type { Resource } from '@/lib/core/schema/model';
import { memberRulesOf } from '@/lib/core/schema/tenants/member-rules';
import { generationLabel } from '../../data/labels';
import { controlsOf } from '../../fields';
import { ScreenBody } from '../../ui/screen';
import { Badge } from '../../ui/badge';
import { type ListColumn, ListTable } from '../../ui/list-table';
import { Notice } from '../../ui/notice';
import { Section } from '../../ui/section';
import { properties } from './field-settings';

function traitsOf(field: FieldDefinition): string[] {
  const { relations, enumValues, defaultValue = null, generatedFrom, validations = [] } = field;
  return [
    relations && `${relations.type} → ${relations.resource}`,
    ...properties.map(({ name, label }) => field[name] && label),
    enumValues?.join(', '),
    defaultValue !== null && `Default ${shown(defaultValue)}`,
    generatedFrom && generationLabel(generatedFrom),
    field.rollup &&
      `Rollup: ${field.rollup.function} of ${[field.rollup.relation, field.rollup.field ?? []].flat().join('.')}`,
    ...validations.map((rule) => ('value' in rule ? `${rule.rule} ${rule.value}` : rule.rule)),
    field.access && 'Restricted',
  ].filter((trait) => typeof trait === 'string');
}

const fieldColumns: ListColumn<FieldDefinition>[] = [
  { heading: 'Name', className: 'font-medium', cell: ({ name }) => name },
  { heading: 'Type', className: 'whitespace-nowrap', cell: ({ type }) => controlsOf(type).label },
  {
    heading: 'Rules',
    className: 'w-3/5',
    cell: (field) => (
      <span className="flex flex-wrap gap-1">
        {traitsOf(field).map((trait, position) => (
          <Badge key={position}>{trait}</Badge>
        ))}
      </span>
    ),
  },
];

type Option = [name: string, value: string];

function tenantOptions({ tenant }: Resource['definition']): Option[] {
  if (!tenant) return [];
  return [
    ['Tenant', 'via' in tenant ? `Through ${tenant.via}` : `Each record, with ${tenant.members}`],
  ];
}

function optionsOf({ definition }: Resource): Option[] {
  const { idType, adapter, softDelete, exposeApi, indexes = [], access } = definition;
  return [
    ['Ids', idType],
    ['Kept in', adapter ?? 'PostgreSQL'],
    ['Deleted records', softDelete ? 'Go to the trash' : 'Are removed'],
    ['API', exposeApi === false ? 'Not exposed' : 'Exposed'],
    ...tenantOptions(definition),
    ...indexes.map(({ fields, unique }): Option => [
      unique ? 'Unique index' : 'Index',
      fields.join(', '),
    ]),
    ...actions.flatMap((action): Option[] => {
      const members = memberRulesOf(access?.[action]).map(({ member }) =>
        member === true ? 'members' : `members (${member.join(', ')})`,
      );
      const allowed = [...members, ...wordsOf(access?.[action])];
      return allowed.length > 0 ? [[`May ${action}`, allowed.join(', ')]] : [];
    }),
  ];
}

const optionColumns: ListColumn<Option>[] = [
  { heading: 'Option', className: 'font-medium', cell: ([name]) => name },
  { heading: 'Value', className: 'w-3/5', cell: ([, value]) => value },
];

/** A definition that only its source can change. */
export function CodeDefinition({ resource }: { resource: Resource }): ReactNode {
  const { source, fields } = resource.definition;
  return (
    <ScreenBody>
      <Notice tone="info" title={`Defined in ${source}`}>
        The schema is read-only here. Records and permissions can be edited as usual.
      </Notice>
      <Section title="Fields" lead="Every record also has id, created_at and updated_at.">
        <ListTable label="Fields" columns={fieldColumns} items={fields} keyOf={({ uid }) => uid} />
      </Section>
      <Section title="Options">
        <ListTable
          label="Options"
          columns={optionColumns}
          items={optionsOf(resource)}
          keyOf={String}
        />
      </Section>
    </ScreenBody>
  );
}
