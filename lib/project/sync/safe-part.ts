import type { Catalog } from '../../platform/catalog/catalog';
import type { Proposal } from '../../features/schema-changes/proposal';
import type { Definition, FieldDefinition } from '../../core/schema/definition';
import { diffDefinitions, type Plan, type PlannedStep } from '../../core/schema/diff';
import { placeholdersIn, templateOptions } from '../../core/schema/display-template';
import { renameInLayout } from '../../core/schema/form-layout';
import { fieldOfPath } from '../../core/schema/names';

const mustWait = ({ dropsValues, problems }: PlannedStep): boolean =>
  dropsValues || problems !== null;

function safeFields(stored: Definition, wanted: Definition, held: Set<string>): FieldDefinition[] {
  const fields = wanted.fields.flatMap((field) => {
    if (!held.has(field.name)) return field;
    const old = stored.fields.find(({ uid }) => uid === field.uid);
    // Who may see a field must not hang on whether its type can change.
    return old ? { ...old, name: field.name, access: field.access } : [];
  });
  for (const [position, old] of stored.fields.entries()) {
    if (!wanted.fields.some(({ uid }) => uid === old.uid)) fields.splice(position, 0, old);
  }
  return fields;
}

function safeDefinition(stored: Definition, wanted: Definition, plan: Plan): Definition {
  const waiting = plan.steps.filter((step) => step.resource === wanted.name && mustWait(step));
  // A new field that may be a rename must stay new, or there would be nothing left to rename to.
  const candidates = plan.ambiguities
    .filter(({ resource }) => resource === wanted.name)
    .flatMap((ambiguity) => ambiguity.candidates.map(fieldOfPath));
  const held = new Set([...candidates, ...waiting.flatMap(({ field }) => field ?? [])]);
  const fields = safeFields(stored, wanted, held);

  const isLeftOut = (name = ''): boolean =>
    held.has(name) && !fields.some((field) => field.name === name);
  const indexes = wanted.indexes?.filter(
    (index) =>
      !index.fields.map(fieldOfPath).some(isLeftOut) &&
      !waiting.some(
        ({ kind, property }) => kind === 'addIndex' && property === index.fields.join(),
      ),
  );
  const safe = { ...wanted, fields, indexes };
  if (waiting.some(({ property }) => property === 'singleton')) safe.singleton = stored.singleton;
  if (held.has('id')) safe.idType = stored.idType;
  if (isLeftOut(wanted.displayField)) safe.displayField = stored.displayField;
  for (const option of templateOptions) {
    const names = placeholdersIn(wanted[option]).map(fieldOfPath);
    if (names.some(isLeftOut)) safe[option] = stored[option];
  }
  if (isLeftOut(wanted.ownerField)) safe.ownerField = stored.ownerField;
  if (wanted.layout) {
    safe.layout = renameInLayout(wanted.layout, (name) => (isLeftOut(name) ? null : name));
  }
  return safe;
}

/** What is left of a proposal without the steps that `plan` found lossy, ambiguous or blocked. */
export function safePartOf(catalog: Catalog, proposal: Proposal, plan: Plan): Proposal {
  const definitions = proposal.definitions.flatMap((wanted) => {
    const stored = catalog.schema.byUid(wanted.uid)?.definition;
    if (!stored) return wanted;
    const safe = safeDefinition(stored, wanted, plan);
    return diffDefinitions(stored, safe).length > 0 ? safe : [];
  });
  return { ...proposal, definitions, ambiguities: [] };
}
