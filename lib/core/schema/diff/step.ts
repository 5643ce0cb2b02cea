export type StepKind =
  | 'createResource'
  | 'deleteResource'
  | 'renameResource'
  | 'changeIdType'
  | 'changeOption'
  | 'addField'
  | 'removeField'
  | 'renameField'
  | 'retypeField'
  | 'changeRelation'
  | 'changeField'
  | 'convertValues'
  | 'reorderFields'
  | 'addIndex'
  | 'dropIndex'
  | 'changePermissions'
  | 'changeLocales'
  | 'createRole'
  | 'changeRole'
  | 'changeView'
  | 'deleteRole';

/** One difference between two definitions. Names are the new ones, but for what is removed. */
export interface Step {
  kind: StepKind;
  /** Absent on a step about a role, or about the languages. */
  resource?: string;
  field?: string;
  fieldUid?: string;
  /** The option or property that changes; for an index, its fields. */
  property?: string;
  description: string;
}
