import { readFileSync } from 'node:fs';
import { ESLint } from 'eslint';
import { expect, test } from 'vitest';
import { importRules } from '../eslint.config.js';

const eslint = new ESLint({ overrideConfigFile: true, overrideConfig: importRules });

async function rulesBrokenBy(filePath, code) {
  const [{ messages }] = await eslint.lintText(code, { filePath });
  return messages.map(({ ruleId }) => ruleId);
}

const layers = 'import-x/no-restricted-paths';
const packages = 'no-restricted-imports';

test.each([
  ['lib/core/new.ts', '../client/error', [layers]],
  ['lib/records/write/new.ts', '../../server/app', [layers]],
  ['lib/server/new.ts', '@/components/ui/wording', [layers]],
  ['lib/server/new.ts', '../core/errors', []],
  ['lib/core/new.ts', 'node:fs', [packages]],
  ['lib/api/new.ts', 'next/server', [packages]],
  ['components/ui/new.tsx', '../data/paths', [layers]],
  ['components/data/new.ts', '../ui/wording', []],
  ['components/data/new.ts', '@/lib/platform/config', [layers]],
  ['components/data/new.ts', 'pg', [packages]],
  ['components/fields/picker/new.ts', '../value', [layers]],
  ['components/records/form/new.ts', '../grid/grid-screen', [layers]],
])('%s importing %s breaks %j', async (file, source, broken) => {
  expect(await rulesBrokenBy(file, `import type { A } from '${source}';`)).toEqual(broken);
});

test('an import circle is refused among values, and allowed through a type', async () => {
  // drag-handle.tsx imports this file.
  const file = 'components/ui/list-order.tsx';
  const adding = (line) => rulesBrokenBy(file, `${line}\n${readFileSync(file, 'utf8')}`);
  expect(await adding("import { DragHandle } from './drag-handle';")).toEqual([
    'import-x/no-cycle',
  ]);
  expect(await adding("import type { DragHandle } from './drag-handle';")).toEqual([]);
});
