import { defineConfig } from 'snapline';
import { stampEditor } from './plugins/stamp-editor';

export default defineConfig({
  migration: { auto: true },
  plugins: [stampEditor({ resources: ['books'] })],
});
