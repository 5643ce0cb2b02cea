export {
  handle as DELETE,
  handle as GET,
  handle as HEAD,
  handle as OPTIONS,
  handle as PATCH,
  handle as POST,
  handle as PUT,
} from '@/lib/server/next-route';

/** In seconds, for Vercel. Streams end themselves before this: see `realtime.maxDuration`. */
export const maxDuration = 300;
