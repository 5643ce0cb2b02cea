import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { inProject, projectRoot } from '../bin/project.js';
import { entries } from './entries';

const folder = inProject('dist', 'types');
const { config } = ts.readConfigFile(inProject('tsconfig.json'), ts.sys.readFile);
const options: ts.CompilerOptions = {
  ...ts.convertCompilerOptionsFromJson(config.compilerOptions, projectRoot).options,
  noEmit: false,
  incremental: false,
  // `npm run typecheck` does that.
  noCheck: true,
  declaration: true,
  emitDeclarationOnly: true,
  rootDir: projectRoot,
  outDir: folder,
};
const sources = entries.map(({ source }) => inProject(source));
const program = ts.createProgram(sources, options);

const asScript = (file: string): string => file.replace(/\.tsx?$/, '.js').replaceAll(path.sep, '/');

function declarationOf(source: string): { file: string; text: string } {
  let declaration: { file: string; text: string } | undefined;
  const { diagnostics } = program.emit(program.getSourceFile(source), (file, text) => {
    declaration = { file, text };
  });
  if (declaration && diagnostics.length === 0) return declaration;
  const problems = ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options));
  throw new Error(`${source} has no declaration.\n${problems}`);
}

/** Names each imported file in full, as Node.js's resolution demands, and notes it in `needed`. */
function withFullImports(text: string, source: string, needed: Set<string>): string {
  let result = text;
  for (const { fileName, pos } of ts.preProcessFile(text).importedFiles.reverse()) {
    if (!fileName.startsWith('.')) continue;
    const target = ts.resolveModuleName(fileName, source, options, ts.sys).resolvedModule;
    if (!target) throw new Error(`${source} imports ${fileName}, which was not found.`);
    needed.add(target.resolvedFileName);
    const relative = asScript(path.relative(path.dirname(source), target.resolvedFileName));
    const full = relative.startsWith('.') ? relative : `./${relative}`;
    result = result.slice(0, pos) + result.slice(pos).replace(fileName, () => full);
  }
  return result;
}

rmSync(folder, { recursive: true, force: true });
// The set grows while it is walked, to the files that the entries' types reach and no others.
const needed = new Set(sources);
for (const source of needed) {
  const { file, text } = declarationOf(source);
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, withFullImports(text, source, needed));
}
for (const { name, source } of entries) {
  const text = `export * from './types/${asScript(source)}';\n`;
  writeFileSync(inProject('dist', `${name}.d.ts`), text);
}
