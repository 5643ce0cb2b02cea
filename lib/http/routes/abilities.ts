import { abilitiesOf } from '../../access/abilities';
import { Policy, refusal } from '../../access/policy';
import type { CatalogStore } from '../../catalog/store';
import { json } from '../message';
import { requireNoParameters } from '../parameters';
import type { Route } from '../router';

export function abilitiesRoute(catalogs: CatalogStore): Route {
  return {
    method: 'GET',
    path: '/api/_abilities',
    async handle({ incoming, caller }) {
      if (caller.via === 'anonymous') throw refusal(caller, 'Sign in first.');
      requireNoParameters(incoming.query);
      const catalog = await catalogs.refresh();
      return json({ data: abilitiesOf(new Policy(catalog, caller), catalog.schema) });
    },
  };
}
