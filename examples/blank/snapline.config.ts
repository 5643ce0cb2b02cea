import { defineConfig } from 'snapline';

// Any setting can stand here. Keep secrets in .env.
export default defineConfig({});
