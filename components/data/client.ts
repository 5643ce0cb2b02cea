import { createClient } from '@/lib/client';

/** The console's only way to the server. The browser adds the session's cookie. */
export const client = createClient();
