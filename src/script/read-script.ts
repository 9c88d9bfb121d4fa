import { realpathSync } from "node:fs";
import { refuse } from "../base/diagnostics.js";
import { readSource, resolveFrom } from "../base/files.js";
import { formatLocation, locationOf, type SourceFile } from "../base/source.js";
import { parseStatements } from "./parse.js";
import { Problems } from "./problems.js";
import type { ActingStatement, Script, Word } from "./syntax.js";

export type { Script } from "./syntax.js";

const MAX_DEPTH = 32;
/** Files that each include the next one twice would otherwise expand without bound. */
const MAX_INCLUDES = 100_000;

/** The same for every path that leads to one file. */
function identityOf(file: string): string {
  try {
    return realpathSync.native(file);
  } catch {
    return file;
  }
}

/** A path as it is seen from the working directory. */
export function pathOf(word: Word): string {
  return resolveFrom(word.span.source.path, word.text);
}

class ScriptReader {
  private readonly problems = new Problems();
  private readonly statements: ActingStatement[] = [];
  private readonly files = new Set<string>();
  /** The files that are being read, outermost first. */
  private readonly open: string[] = [];
  private program: Script["program"];
  private includes = 0;

  read(source: SourceFile): Script {
    this.expand(source);
    this.problems.throwIfAny();
    return { statements: this.statements, program: this.program, files: [...this.files] };
  }

  private expand(source: SourceFile): void {
    this.files.add(source.path);
    this.open.push(source.path);
    for (const statement of parseStatements(source, this.problems)) {
      if (statement.kind === "include") this.include(statement.path);
      else if (statement.kind === "program") this.setProgram(statement.path);
      else this.statements.push(statement);
    }
    this.open.pop();
  }

  private include(word: Word): void {
    if (++this.includes > MAX_INCLUDES) refuse(word.span, `the test has more than ${MAX_INCLUDES} includes`);
    const source = this.problems.attempt(() => this.readIncluded(word));
    if (source !== undefined) this.expand(source);
  }

  private readIncluded(word: Word): SourceFile {
    const path = pathOf(word);
    const start = this.open.map(identityOf).indexOf(identityOf(path));
    if (start !== -1) {
      refuse(
        word.span,
        `'${word.text}' includes itself`,
        [...this.open.slice(start), path].join(" includes "),
      );
    }
    if (this.open.length > MAX_DEPTH) refuse(word.span, `includes are nested more than ${MAX_DEPTH} deep`);
    return readSource(path, word.span);
  }

  private setProgram(word: Word): void {
    const path = pathOf(word);
    const first = (this.program ??= { path, span: word.span });
    this.problems.attempt(() => {
      if (first.path === path || identityOf(first.path) === identityOf(path)) return;
      const hint = `${formatLocation(locationOf(first.span))} names '${first.path}'`;
      refuse(word.span, "a test can have only one program", hint);
    });
  }
}

/** Parses a text and reads what it includes. Throws an `InputError` with all the errors found. */
export function parseScript(source: SourceFile): Script {
  return new ScriptReader().read(source);
}

/** Reads an STF file, or a file of BMv2 CLI commands. This needs no program: names are not looked up yet. */
export function readScript(path: string): Script {
  return parseScript(readSource(path));
}
