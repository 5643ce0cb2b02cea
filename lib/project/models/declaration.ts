import type { DefinitionInput } from '../../core/schema/definition';

/** A resource as code wants it. */
export interface Declaration {
  /** `models/posts.ts`, `the plugin audit`. */
  source: string;
  input: DefinitionInput;
  /**
   * `whole`: the definition is all that the resource has. `part`: it is laid over a definition that
   * is kept elsewhere, such as in the console.
   */
  extent: 'whole' | 'part';
  /** It only brings the resource into being, which is an ordinary one from then on. */
  isOneOff?: boolean;
  renamedFrom?: string;
  /** Old names of fields, by their new ones. */
  renamedFields?: ReadonlyMap<string, string>;
}
