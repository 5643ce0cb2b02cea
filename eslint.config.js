import js from '@eslint/js';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig, globalIgnores } from 'eslint/config';
import tseslint from 'typescript-eslint';

/**
 * The subfolders of each folder, from the bottom up. Each may import only from those before it.
 * `*` stands for the files that lie in the folder itself.
 */
const layers = {
  lib: ['core', 'client', 'platform', 'storage', 'records', 'features', 'project', 'api', 'server'],
  components: ['ui', 'data', 'fields', 'records', 'dashboards', 'schema', 'settings', 'shell'],
  'components/fields': ['base', 'media', 'content', 'picker', '*'],
  'components/records': [
    ...['releases', 'filters', 'columns', 'list', 'versions', 'form'],
    ...['api-panel', 'export', 'import', 'live', 'media', 'views', 'grid'],
  ],
  'components/schema': ['builder', 'templates', '*'],
  'components/settings': ['access', 'keys', 'webhooks'],
  'components/shell': ['session', 'account', 'palette', 'home', '*'],
};
const browserLayers = ['core', 'client'];

const filesOf = (parent, name) => (name === '*' ? `${parent}/*` : `${parent}/${name}/**`);
const upwardImports = Object.entries(layers).flatMap(([parent, names]) =>
  names.slice(0, -1).map((name, level) => ({
    target: filesOf(parent, name),
    from: names.slice(level + 1).map((above) => filesOf(parent, above)),
    message: 'Imports point down: see docs/architecture.md.',
  })),
);
const serverLayers = layers.lib.filter((name) => !browserLayers.includes(name));
const zones = [
  ...upwardImports,
  { target: 'lib', from: ['app', 'components'], message: 'lib/ never imports the console.' },
  { target: 'components', from: 'app', message: 'Pages import components, not the reverse.' },
  {
    target: 'components',
    from: ['lib/index.ts', ...serverLayers.map((name) => `lib/${name}`)],
    message: 'The browser loads only lib/core and lib/client.',
  },
];

const nextJs = { regex: '^next(/|$)', message: 'Only app/ and lib/server know about Next.js.' };
const serverOnly = { regex: '^(node:|pg$|kysely|@prisma)', message: 'The browser loads this.' };

const restrictPackages = (files, patterns) => ({
  files,
  ignores: ['**/*.test.ts'],
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});
const inLib = (names) => names.map((name) => filesOf('lib', name));

const extensions = ['.ts', '.tsx', '.js'];

/** test/layers.test.ts tries these on wrong imports. */
export const importRules = defineConfig(
  {
    files: ['{app,components,lib}/**/*.{ts,tsx}'],
    ignores: ['**/*.test.ts'],
    languageOptions: { parser: tseslint.parser },
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': extensions,
      'import-x/resolver-next': [
        createNodeResolver({ extensions, alias: { '@': [import.meta.dirname] } }),
      ],
    },
    rules: {
      'import-x/no-restricted-paths': ['error', { basePath: import.meta.dirname, zones }],
      // Imports of types and `import()` do not count, since neither affects the order of loading.
      // One such circle must stay: `snapline` opens a project, whose files import `snapline`.
      'import-x/no-cycle': [
        'error',
        { ignoreExternal: true, allowUnsafeDynamicCyclicDependency: true },
      ],
    },
  },
  restrictPackages(inLib(serverLayers.filter((name) => name !== 'server')), [nextJs]),
  restrictPackages(inLib(browserLayers), [nextJs, serverOnly]),
  restrictPackages(['components/**'], [serverOnly]),
);

export default defineConfig(
  globalIgnores([
    '.next',
    '.snapline',
    'dist',
    'lib/platform/database/generated',
    'next-env.d.ts',
    'playwright-report',
    'test-results',
  ]),
  js.configs.recommended,
  tseslint.configs.strict,
  {
    rules: {
      eqeqeq: 'error',
      // tsc reports unknown names, and knows each file's globals.
      'no-undef': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
    },
  },
  {
    files: ['lib/**/*.ts', 'app/**/*.{ts,tsx}', 'components/**/*.{ts,tsx}'],
    ignores: ['**/*.test.ts'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-floating-promises': 'error',
    },
  },
  { files: ['{app,components}/**/*.{ts,tsx}'], ...reactHooks.configs.flat.recommended },
  importRules,
);
