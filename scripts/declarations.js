// The library's type declarations: those of its entry points, and of the files to which those refer.
import { readFileSync } from "node:fs";
import path from "node:path";
import ts from "typescript";

const SOURCE_ROOT = path.resolve(import.meta.dirname, "../src");

function declarationsOf(module) {
  const fileName = path.join(SOURCE_ROOT, `${module}.ts`);
  const { outputText, diagnostics } = ts.transpileDeclaration(readFileSync(fileName, "utf8"), {
    fileName,
    compilerOptions: { stripInternal: true, newLine: ts.NewLineKind.LineFeed },
    reportDiagnostics: true,
  });
  if (diagnostics.length === 0) return outputText;
  throw new Error(`${fileName}: ${ts.flattenDiagnosticMessageText(diagnostics[0].messageText, "\n")}`);
}

/** The text of each `.d.ts` file, by the module's path under src/. */
export function publicDeclarations() {
  const modules = new Set(["index", "vitest", "api/arbitraries"]);
  const texts = new Map();
  // A set's iterator also visits what is added on the way.
  for (const module of modules) {
    const text = declarationsOf(module);
    texts.set(module, text);
    for (const [, imported] of text.matchAll(/from "(\.[^"]*)\.js"/g)) {
      modules.add(path.posix.join(path.posix.dirname(module), imported));
    }
  }
  return texts;
}
