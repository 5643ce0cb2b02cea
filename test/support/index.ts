export { createTestDatabase, type TestDatabase } from './database';
export { type Answer, type Client, testAdmin } from './http';
export { startServer, type TestServer, useServer } from './server';
export { sharedData } from './shared-data';
