import { realpathSync } from "node:fs";
import { refuse } from "../base/diagnostics.js";
import { readAsKind } from "../base/file-kinds.js";
import { readSource } from "../base/files.js";
import { formatLocation, locationOf, type SourceFile } from "../base/source.js";
import { hasEntriesName, hasEntriesText } from "./entries/formats.js";
import { parseStatements } from "./parse.js";
import { Problems } from "./problems.js";
import type { Script, Statement, Word } from "./syntax.js";
import { pathOf } from "./words.js";

const MAX_DEPTH = 32;
/** Files that each include the next one twice would otherwise expand without bound. */
const MAX_INCLUDES = 100_000;
const MAX_STATEMENTS = 10_000_000;

/** The same for every path that leads to one file. */
function identityOf(file: string): string {
  try {
    return realpathSync.native(file);
  } catch {
    return file;
  }
}

class ScriptReader {
  private readonly problems = new Problems();
  private readonly files = new Set<string>();
  /** The files that are being read, outermost first. */
  private readonly open: string[] = [];
  private readonly identities = new Map<string, string>();
  private program: Script["program"];
  private includes = 0;
  private statementCount = 0;
  /** The included files that have neither blocks nor errors, and so are the same wherever they stand. */
  private readonly parsed = new Map<string, readonly Statement[]>();

  read(source: SourceFile): Script {
    const statements: Statement[] = [];
    this.expandFile(source, statements, this.problems);
    this.problems.throwIfAny();
    return { statements, program: this.program, files: [...this.files] };
  }

  private expandFile(source: SourceFile, into: Statement[], problems: Problems): void {
    this.files.add(source.path);
    this.open.push(source.path);
    this.expand(this.parse(source, problems), into, problems);
    this.open.pop();
  }

  private parse(source: SourceFile, problems: Problems): readonly Statement[] {
    const errorsBefore = problems.errorCount;
    const statements = this.parsed.get(source.path) ?? parseStatements(source, problems);
    const isPlain = problems.errorCount === errorsBefore && !statements.some((one) => "body" in one);
    if (isPlain) this.parsed.set(source.path, statements);
    return statements;
  }

  private expand(statements: readonly Statement[], into: Statement[], problems: Problems): void {
    for (const statement of statements) {
      if (++this.statementCount > MAX_STATEMENTS) {
        const cause = `the test has more than ${MAX_STATEMENTS} statements, with those that it includes`;
        refuse(statement.span, cause, "send a capture instead");
      }
      if (statement.kind === "include") {
        this.include(statement.path, into, problems);
      } else if (statement.kind === "program") {
        this.setProgram(statement.path);
      } else if ("body" in statement) {
        const body: Statement[] = [];
        this.expand(
          statement.body,
          body,
          statement.kind === "test" ? new Problems(statement.errors) : problems,
        );
        into.push({ ...statement, body });
      } else {
        into.push(statement);
      }
    }
  }

  private include(word: Word, into: Statement[], problems: Problems): void {
    if (++this.includes > MAX_INCLUDES) refuse(word.span, `the test has more than ${MAX_INCLUDES} includes`);
    if (hasEntriesName(pathOf(word))) return this.includeEntries(word, into);
    const source = problems.attempt(() => this.readIncluded(word));
    if (source === undefined) return;
    if (hasEntriesText(source.text)) this.includeEntries(word, into);
    else this.expandFile(source, into, problems);
  }

  private includeEntries(path: Word, into: Statement[]): void {
    this.files.add(pathOf(path));
    into.push({ kind: "includeEntries", path, span: path.span });
  }

  private identityOf(file: string): string {
    const identity = this.identities.get(file) ?? identityOf(file);
    this.identities.set(file, identity);
    return identity;
  }

  private readIncluded(word: Word): SourceFile {
    const path = pathOf(word);
    const start = this.open.map((file) => this.identityOf(file)).indexOf(this.identityOf(path));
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
  return readAsKind(path, ".stf", () => parseScript(readSource(path)));
}
