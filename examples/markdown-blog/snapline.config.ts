import { defineConfig, markdownAdapter } from 'snapline';

export default defineConfig({
  adapters: { blog: markdownAdapter({ root: 'content' }) },
});
