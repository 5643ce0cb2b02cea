import { anonymous, type Caller } from '../../../core/access/caller';
import { refusal } from '../../../core/access/policy';
import { declaredEndpoints, type DeclaredEndpoint } from '../../../project/extensions/endpoints';
import { blame } from '../../../project/extensions/refusal';
import type { Runtime } from '../../../project/extensions/runtime';
import type { EndpointRule, Extensions } from '../../../project/extensions/types';
import type { Limits } from '../../../core/limits';
import type { Reply } from '../message';
import { mounts } from '../records/calls';
import type { Route, RouteCall } from '../router';
import { endpointRequest, validated } from './request';
import { ReplyBuilder } from './response';

/** Whether the caller may go on, or else the functions that must still be asked. */
export function admission(
  { access }: Pick<DeclaredEndpoint, 'access'>,
  caller: Caller,
): true | EndpointRule[] {
  const rules = [access].flat();
  if (rules.includes(true) || rules.includes('public')) return true;
  // An endpoint's `db` reaches everything, which a key that was given a scope must not.
  if (caller.key?.scope || access === false) return [];
  if (access === undefined) return caller.via !== 'anonymous' || [];
  if (caller.role === 'admin' || rules.includes(caller.role)) return true;
  return rules.filter((rule) => typeof rule === 'function');
}

async function answer(
  runtime: Runtime,
  limits: Limits,
  endpoint: DeclaredEndpoint,
  call: RouteCall,
): Promise<Reply> {
  const { caller } = call;
  const name = `${endpoint.method} ${endpoint.path}`;
  const refused = (): Error => refusal(caller, `You may not call ${name}.`);
  const rules = admission(endpoint, caller);
  if (rules !== true && rules.length === 0) throw refused();

  const req = await endpointRequest(call, endpoint.paramNames, limits);
  const running = runtime.runGuarded(async (ctx) => {
    const res = new ReplyBuilder();
    let isAllowed = rules === true;
    for (const rule of rules === true ? [] : rules) isAllowed ||= (await rule(req, ctx)) === true;
    if (!isAllowed) throw refused();
    return res.reply(await endpoint.handler(await validated(req, endpoint.validation), res, ctx));
  }, caller);
  return running.catch((error: unknown) => {
    throw blame(`The endpoint ${name}`, error);
  });
}

/** Each endpoint under both mounts, and at the top unless `isTaken` says that Snapline is there. */
export function endpointRoutes(
  runtime: Runtime,
  extensions: Extensions,
  limits: Limits,
  isTaken: (path: string) => boolean,
): Route[] {
  return declaredEndpoints(extensions).flatMap((endpoint) => {
    const { method, path } = endpoint;
    const prefixes = [...mounts.map(({ prefix }) => prefix), ...(isTaken(path) ? [] : [''])];
    const rules = admission(endpoint, anonymous);
    return prefixes.map((prefix) => ({
      method,
      path: prefix + path,
      takesOtherSchemes: rules === true || rules.length > 0,
      handle: (call) => answer(runtime, limits, endpoint, call),
    }));
  });
}
