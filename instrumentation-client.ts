import { config } from 'zod/v4/core';

// Else zod tries `new Function`, which the content security policy reports as a violation.
config({ jitless: true });
