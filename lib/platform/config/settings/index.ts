import type { SettingGroup } from '../setting';
import { admin } from './admin';
import { api } from './api';
import { auth } from './auth';
import { database } from './database';
import { drafts } from './drafts';
import { email } from './email';
import { keys } from './keys';
import { history } from './history';
import { jobs } from './jobs';
import { limits } from './limits';
import { log } from './log';
import { migration } from './migration';
import { network } from './network';
import { realtime } from './realtime';
import { server } from './server';
import { uploads } from './uploads';
import { webhooks } from './webhooks';

/** After a change here, `npm run settings` rewrites .env.example and docs/configuration.md. */
export const settings = {
  ...server,
  ...network,
  database,
  migration,
  admin,
  api,
  auth,
  keys,
  email,
  jobs,
  history,
  drafts,
  realtime,
  uploads,
  webhooks,
  log,
  limits,
} satisfies SettingGroup;
