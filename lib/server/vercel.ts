import type { Config, Variables } from '../config';

/** Vercel ends a function after 300 seconds, whatever it is sending. */
const longestStream = 280_000;

/** Vercel's edge writes X-Forwarded-For itself, and its variables name the deployment's host. */
export function withVercelDefaults(config: Config, env: Variables): Config {
  if (!env.VERCEL) return config;
  const host = env.VERCEL_ENV === 'production' ? env.VERCEL_PROJECT_PRODUCTION_URL : env.VERCEL_URL;
  const { s3 } = config.uploads;
  return {
    ...config,
    uploads: { ...config.uploads, s3: { ...s3, direct: s3.direct ?? true } },
    realtime: { ...config.realtime, maxDuration: config.realtime.maxDuration ?? longestStream },
    trustedProxies: config.trustedProxies ?? 1,
    publicUrl: config.publicUrl ?? (host ? `https://${host}` : undefined),
  };
}
