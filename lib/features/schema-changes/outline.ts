import {
  diffDefinitions,
  type PlannedStep,
  type Step,
  type StepKind,
} from '../../core/schema/diff';
import type { Resource } from '../../core/schema/model';
import type { Subject } from './ddl/script';
import type { Transition } from './transition';

/** The steps that can answer for a field's values, the likeliest first. */
const aboutValues: StepKind[] = [
  'removeField',
  'addField',
  'retypeField',
  'changeIdType',
  'changeRelation',
];
const valueProperties = [
  'fields',
  'enumValues',
  'generatedFrom',
  'items',
  'validations',
  'required',
  'unique',
];

export function planned(step: Step): PlannedStep {
  return { ...step, sql: [], rows: 0, dropsValues: false, problems: null };
}

/** The steps of a change, by resource uid. It finds the step to which a statement or a count belongs. */
export class Outline {
  readonly steps = new Map<string, PlannedStep[]>();

  constructor({ pairs, proposal }: Transition) {
    for (const { old, next } of pairs) {
      const steps = diffDefinitions(old?.definition ?? null, next?.definition ?? null).map(planned);
      const uid = (next ?? old)?.uid ?? '';
      if (steps.length > 0) this.steps.set(uid, steps);
      if (proposal.revival?.resource.uid !== uid) continue;
      for (const step of steps) {
        step.description = step.description.replace(
          /^(Create|Add)( the (resource|field))/,
          'Restore$2',
        );
      }
    }
  }

  add(resource: Resource, step: Step): PlannedStep {
    const made = planned({ ...step, resource: resource.name });
    this.steps.set(resource.uid, [...(this.steps.get(resource.uid) ?? []), made]);
    return made;
  }

  /** A change can reach a field whose definition stays as it is; that gets a step of its own. */
  stepFor({ resource, fieldUid, kind, property }: Subject): PlannedStep {
    const steps = this.steps.get(resource.uid) ?? [];
    const ofField = steps.filter((step) => fieldUid !== undefined && step.fieldUid === fieldUid);
    const isExact = (step: PlannedStep): boolean =>
      step.kind === kind && step.property === property;
    const found =
      steps.find((step) => step.kind === 'createResource' || step.kind === 'deleteResource') ??
      (kind === 'changeField' || kind === 'renameField' ? ofField : steps).find(isExact) ??
      ofField.find((step) => aboutValues.includes(step.kind)) ??
      valueProperties.flatMap((name) => ofField.filter((step) => step.property === name))[0] ??
      ofField.find((step) => step.kind === 'convertValues' || step.property === 'sortable');
    if (found) return found;

    const subject = resource.fields.find(({ uid }) => uid === fieldUid);
    const original = subject?.translates?.original;
    if (original) return this.stepFor({ resource, fieldUid: original.uid, kind, property });
    const field = subject?.name;
    if (field !== undefined) {
      const description = `Bring the values of "${field}" in line with the change.`;
      return this.add(resource, { kind: 'convertValues', field, fieldUid, description });
    }
    const verb = kind === 'dropIndex' ? 'Set aside' : 'Rebuild';
    const description = `${verb} the index on ${property?.replaceAll(',', ', ')}.`;
    return this.add(resource, { kind: kind ?? 'addIndex', property, description });
  }
}
