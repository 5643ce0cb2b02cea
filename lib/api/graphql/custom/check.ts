import { validateSchema } from 'graphql';
import { system } from '../../../core/access/caller';
import { StartupError } from '../../../platform/config';
import type { ResourceCode } from '../../../project/extensions/types';
import type { Records } from '../../../records';
import { capabilitiesOf } from '../../capabilities';
import { buildSchema } from '../schema';
import { Declared } from './declared';
import { admittedFields, CustomFields } from './fields';

const admin = { ...system, via: 'token', role: 'admin' } as const;

/**
 * Builds an admin's schema, so that a mistake stops the start and not the first request. Answers
 * warnings for the fields whose types are missing, since a resource may be yet to come.
 */
export function checkCustomFields(records: Records, resources: ResourceCode[]): Promise<string[]> {
  return records.run(admin, async ({ catalog, policy }) => {
    const all = capabilitiesOf(await policy.about(catalog.schema.resources), catalog);
    try {
      const declared = new Declared(resources);
      const custom = new CustomFields(declared, admittedFields(declared, admin), all);
      const errors = validateSchema(buildSchema(all, custom)).map(({ message }) => message);
      const problems = [...custom.clashes, ...errors];
      if (problems.length > 0) throw new Error(problems.join(' '));
      return custom.omissions.map((each) => `The GraphQL field ${each}`);
    } catch (cause) {
      const reason = cause instanceof Error ? cause.message : String(cause);
      throw new StartupError(`The project's GraphQL fields cannot be used. ${reason}`, { cause });
    }
  });
}
