import type { SettingGroup } from '../setting';
import { admin } from './admin';
import { auth } from './auth';
import { database } from './database';
import { limits } from './limits';
import { log } from './log';
import { server } from './server';

/** After a change here, `npm run settings` rewrites .env.example and docs/configuration.md. */
export const settings = {
  ...server,
  database,
  admin,
  auth,
  log,
  limits,
} satisfies SettingGroup;
