import { fileLinksOf } from '../../core/access/tenant-files';
import { traitsOf } from '../../core/schema/built-in';
import type { Link, Resource } from '../../core/schema/model';
import { couldCross, pathOf } from '../../core/schema/tenants/paths';
import { isActive } from './moves';
import { referencesOf } from './stage/references';
import type { Transition } from './transition';

/** The links that lead from a record to its tenant. */
const linksUp = (resource: Resource): Link[] => pathOf(resource).map(({ link }) => link);

/** Equal for two versions of a resource whose records find their tenant in the same way. */
function routeOf(resource: Resource | undefined): string | null {
  if (!resource?.tenancy) return null;
  return linksUp(resource)
    .map(({ field, target }) => `${field.uid} ${target.uid}`)
    .join();
}

/** The links through which one kind of tenant uses the files of `link`. None unless it holds files. */
export function fellowFileLinks({ owner, target }: Link): Link[] {
  return fileLinksOf(target).filter((each) => each.owner.tenancy?.tenant === owner.tenancy?.tenant);
}

/** The links whose values decide whether `link` joins two tenants. */
export function decidingLinks(link: Link): Link[] {
  const others = fellowFileLinks(link).flatMap((each) => [each, ...linksUp(each.owner)]);
  return [link, ...linksUp(link.owner), ...linksUp(link.target), ...others];
}

/** The links that may join two tenants after a change: their values change, or their records' tenants. */
export function linksAtRisk({ before, moves }: Transition): Link[] {
  const rewritten = new Set(
    moves.filter((move) => move.revived || isActive(move)).map(({ field }) => field),
  );
  const isRegrouped = (resource: Resource): boolean =>
    routeOf(resource) !== routeOf(before.schema.byUid(resource.uid)) ||
    linksUp(resource).some(({ field }) => rewritten.has(field));
  return moves
    .flatMap((move): Link[] =>
      move.field.relation?.forward ? [move.field.relation.link] : referencesOf(move),
    )
    .filter((link) => couldCross(link) || (link.owner.tenancy && traitsOf(link.target).holdsFiles))
    .filter(
      ({ field, owner, target }) => rewritten.has(field) || [owner, target].some(isRegrouped),
    );
}
