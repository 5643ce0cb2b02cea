import ts from 'typescript';

export interface CompileError {
  /** The text of the line. */
  line: string;
  message: string;
}

/** What a strict project's compiler finds in each of these files. */
export function compileErrors(files: string[], more: object = {}): CompileError[][] {
  const settings = {
    strict: true,
    noUncheckedIndexedAccess: true,
    target: 'es2023',
    module: 'preserve',
    types: [],
    ...more,
  };
  const program = ts.createProgram(files, ts.convertCompilerOptionsFromJson(settings, '.').options);
  return files.map((name) => {
    const file = program.getSourceFile(name);
    if (!file) throw new Error(`There is no file ${name}.`);
    const found = [
      ...program.getSyntacticDiagnostics(file),
      ...program.getSemanticDiagnostics(file),
    ];
    return found.map(({ start = 0, messageText }) => ({
      line: file.text.split('\n')[file.getLineAndCharacterOfPosition(start).line] ?? '',
      message: ts.flattenDiagnosticMessageText(messageText, '\n'),
    }));
  });
}
