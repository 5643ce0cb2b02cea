import { defineConfig } from 'snapline';

export default defineConfig({
  cors: { origins: ['http://127.0.0.1:5173'] },
});
