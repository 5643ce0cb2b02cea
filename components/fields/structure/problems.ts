import type { InnerProblems } from '../base/controls';

/** The problems at and below one step of a path. That of the step itself has the empty path. */
export function problemsUnder(problems: InnerProblems | undefined, step: string): InnerProblems {
  const entries = Object.entries(problems ?? {});
  return Object.fromEntries(
    entries
      .filter(([path]) => path === step || path.startsWith(`${step}.`))
      .map(([path, message]) => [path.slice(step.length + 1), message]),
  );
}
