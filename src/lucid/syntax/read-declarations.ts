import type { Diagnostic } from "../../base/diagnostics.js";
import { readSource, resolveFrom } from "../../base/files.js";
import type { Span } from "../../base/source.js";
import { realPathOf } from "../../base/write-file.js";
import type { Declaration } from "./ast.js";
import { Cursor } from "./cursor.js";
import { parseDeclaration } from "./parse-declaration.js";
import { tokenize, type Token } from "./tokens.js";

/** The declarations of a file, after those of the files that it includes. Each file is read once. */
export function readDeclarations(
  program: string,
  warnings: Diagnostic[],
): { declarations: Declaration[]; sources: string[] } {
  const seen = new Set<string>();
  const declarations: (Declaration | Declaration[])[] = [];

  function read(file: string, namedAt?: Span): void {
    const identity = realPathOf(file);
    if (seen.has(identity)) return;
    seen.add(identity);
    const cursor = new Cursor(tokenize(readSource(file, namedAt)), warnings);
    const includes: Token[] = [];
    while (cursor.accept("include")) includes.push(cursor.takeKind("string", "a file's name in quotes"));
    // Lucid puts the last include first, which shows in the order of globals.
    for (const { text, at } of includes.reverse()) read(resolveFrom(file, text.slice(1, -1)), at);
    while (cursor.peek().kind !== "end") declarations.push(parseDeclaration(cursor));
  }

  read(program);
  return { declarations: declarations.flat(), sources: [...seen] };
}
