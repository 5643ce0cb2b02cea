import type { Catalog } from '../../catalog/catalog';
import { StartupError } from '../../config';
import { isSnaplineError } from '../../errors';
import type { Proposal } from '../../migration/proposal';
import { transitionOf } from '../../migration/transition';
import type { Declaration } from '../../models/declaration';
import { sameName } from '../../schema/names';

/** Refuses definitions that make no sense together, and names the file of each problem. */
export function requireSound(
  catalog: Catalog,
  proposal: Proposal,
  declarations: Declaration[],
): void {
  try {
    transitionOf(catalog, proposal, 'public');
  } catch (error) {
    if (!isSnaplineError(error)) throw error;
    const changed = proposal.definitions.map(({ name }) => name);
    const lines = (error.options.details ?? [error]).map(({ message }) => {
      const named = /^In (\w+): /.exec(message)?.[1] ?? / of (users|media) /.exec(message)?.[1];
      const suspects = declarations.filter(({ input }) =>
        (named ? [named] : changed).some((name) => sameName(name, input.name)),
      );
      const sources = new Set(suspects.map(({ source }) => source));
      return sources.size > 0 ? `${[...sources].join(', ')}: ${message}` : message;
    });
    throw new StartupError(lines.join('\n'), { cause: error });
  }
}
