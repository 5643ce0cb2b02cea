import { sameJson } from '../../json/value';
import type { Definition, FieldDefinition, IndexDefinition } from '../definition';
import { fieldSteps, relationInWords, settingInWords, typeInWords } from './field-steps';
import type { Step } from './step';

export type { Ambiguity, Plan, PlannedStep, ProblemRow, Problems } from './plan';
export type { Resolution } from './resolutions';
export type { Step, StepKind } from './step';

const options = [
  'displayName',
  'description',
  'adapter',
  'displayField',
  'displayTemplate',
  'displaySubtitle',
  'sidebar',
  'softDelete',
  'drafts',
  'previewUrl',
  'singleton',
  'readOnly',
  'exposeApi',
  'ownerField',
  'tenant',
  'access',
  'source',
] as const;

function resourceSteps(before: Definition, after: Definition): Step[] {
  const steps: Step[] = [];
  if (before.name !== after.name) {
    const description = `Rename the resource ${before.name} to ${after.name}.`;
    steps.push({ kind: 'renameResource', description });
  }
  if (before.idType !== after.idType) {
    const description = `Convert the ids from ${before.idType} to ${after.idType}.`;
    steps.push({ kind: 'changeIdType', field: 'id', fieldUid: 'id', description });
  }
  for (const property of options.filter((option) => !sameJson(before[option], after[option]))) {
    const description = settingInWords(`option ${property}`, after.name, after[property]);
    steps.push({ kind: 'changeOption', property, description });
  }
  if (!sameJson(before.layout, after.layout)) {
    const description = `Change the layout of the form of ${after.name}.`;
    steps.push({ kind: 'changeOption', property: 'layout', description });
  }
  return steps;
}

function stepsOfFields(before: Definition, after: Definition): Step[] {
  const about = ({ name, uid }: FieldDefinition): Pick<Step, 'field' | 'fieldUid'> => ({
    field: name,
    fieldUid: uid,
  });
  const old = new Map(before.fields.map((field) => [field.uid, field]));
  const uids = new Set(after.fields.map(({ uid }) => uid));

  const steps = before.fields
    .filter(({ uid }) => !uids.has(uid))
    .map((field): Step => {
      const description = `Remove the field "${field.name}".`;
      return { kind: 'removeField', ...about(field), description };
    });
  for (const field of after.fields) {
    const was = old.get(field.uid);
    if (was) {
      steps.push(...fieldSteps(was, field).map((step) => ({ ...step, ...about(field) })));
      continue;
    }
    const type = field.relations ? relationInWords(field.relations) : typeInWords(field);
    const description = `Add the field "${field.name}" (${type}).`;
    steps.push({ kind: 'addField', ...about(field), description });
  }

  const orderBefore = [...old.keys()].filter((uid) => uids.has(uid));
  const orderAfter = [...uids].filter((uid) => old.has(uid));
  if (!sameJson(orderBefore, orderAfter)) {
    steps.push({ kind: 'reorderFields', description: 'Change the order of the fields.' });
  }
  return steps;
}

/** The indexes of `definition` that `other` lacks. They are compared by their fields' uids. */
function indexesOnlyIn(definition: Definition, other: Definition): IndexDefinition[] {
  const identity = ({ fields }: Definition, index: IndexDefinition): string => {
    const uids = index.fields.map((path) =>
      path.replace(/^[^.]+/, (name) => fields.find((f) => f.name === name)?.uid ?? name),
    );
    return JSON.stringify([uids, index.unique === true, index.name]);
  };
  const others = new Set((other.indexes ?? []).map((index) => identity(other, index)));
  return (definition.indexes ?? []).filter((index) => !others.has(identity(definition, index)));
}

function indexStep(kind: 'addIndex' | 'dropIndex', { fields, unique }: IndexDefinition): Step {
  const verb = kind === 'addIndex' ? 'Add' : 'Drop';
  const description = `${verb} the ${unique ? 'unique ' : ''}index on ${fields.join(', ')}.`;
  return { kind, property: fields.join(), description };
}

/** The steps from one definition to another. Fields are the same when their uids are. */
export function diffDefinitions(before: Definition | null, after: Definition | null): Step[] {
  const resource = (after ?? before)?.name;
  if (resource === undefined) return [];
  if (!before) {
    return [{ kind: 'createResource', resource, description: `Create the resource ${resource}.` }];
  }
  if (!after) {
    return [{ kind: 'deleteResource', resource, description: `Delete the resource ${resource}.` }];
  }
  const steps = [
    ...resourceSteps(before, after),
    ...stepsOfFields(before, after),
    ...indexesOnlyIn(before, after).map((index) => indexStep('dropIndex', index)),
    ...indexesOnlyIn(after, before).map((index) => indexStep('addIndex', index)),
  ];
  return steps.map(({ kind, ...rest }) => ({ kind, resource, ...rest }));
}
