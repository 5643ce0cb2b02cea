export { createTestDatabase, type TestDatabase } from './database';
export { type Answer, type Client, testAdmin } from './http';
export { startMountedServer, startServer, type TestServer, useServer } from './server';
export { sharedData } from './shared-data';
