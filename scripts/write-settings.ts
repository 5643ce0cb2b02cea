import { readFileSync, writeFileSync } from 'node:fs';
import { envExample, withSettingTables } from './setting-documents';

const page = new URL('../docs/configuration.md', import.meta.url);

writeFileSync(new URL('../.env.example', import.meta.url), envExample());
writeFileSync(page, withSettingTables(readFileSync(page, 'utf8')));
