import type { Definition } from '../../core/schema/definition';
import { crudAdapter } from '../crud/adapter';
import type { CrudSource } from '../crud/source';
import { isStorageAdapter, type StorageAdapter } from '../storage';
import { Bench } from './bench';
import { complianceDefinitions } from './fixture';
import { readChecks } from './reads';
import { writeChecks } from './writes';

export interface ComplianceFailure {
  check: string;
  error: unknown;
}

/** Lists every check that an adapter failed. */
export class ComplianceError extends Error {
  override readonly name = 'ComplianceError';

  constructor(readonly failures: ComplianceFailure[]) {
    const lines = failures.map(
      ({ check, error }) => `- ${check}: ${error instanceof Error ? error.message : error}`,
    );
    super(['The adapter fails these checks:', ...lines].join('\n'));
  }
}

/**
 * Holds an adapter to all that Snapline expects of one, and answers the names of the checks. It
 * throws a `ComplianceError` if any fails, so it runs in any test framework or in a plain script.
 * `setup` is called once. The suite deletes every record of the three resources that it is given.
 */
export async function runAdapterComplianceTests<Subject extends StorageAdapter | CrudSource>(
  setup: (definitions: Definition[]) => Subject | Promise<Subject>,
  teardown?: (adapter: Subject) => unknown,
): Promise<string[]> {
  const adapter = await setup(structuredClone(complianceDefinitions));
  const bench = new Bench(isStorageAdapter(adapter) ? adapter : crudAdapter(adapter));
  const checks = [...readChecks, ...writeChecks];
  const failures: ComplianceFailure[] = [];
  let isFresh = false;
  try {
    for (const check of checks) {
      try {
        if (!isFresh) await bench.reset();
        isFresh = check.readsOnly === true;
        await check.run(bench);
      } catch (error) {
        failures.push({ check: check.name, error });
      }
    }
  } finally {
    await teardown?.(adapter);
  }
  if (failures.length > 0) throw new ComplianceError(failures);
  return checks.map(({ name }) => name);
}
