import { refuse, warningAt, type Diagnostic } from "../../base/diagnostics.js";
import type { SourceFile } from "../../base/source.js";
import { mayBeMisread } from "../../base/text.js";
import { didYouMean } from "../../base/suggest.js";
import { conditionHolds } from "./condition.js";
import { Expander, MacroTable } from "./expander.js";
import { identityOf, IncludeFinder } from "./includes.js";
import { isSameMacro, parseMacro } from "./macro.js";
import { Scanner } from "./scanner.js";
import { endAfter, spell, type Token } from "./token.js";

const MAX_INCLUDE_DEPTH = 200;
const MAX_INCLUDED_CHARACTERS = 50_000_000;
/** What an include counts for at least, so that many small ones reach the limit too. */
const INCLUDE_OVERHEAD = 1000;

const OPENERS = ["if", "ifdef", "ifndef"];
const BRANCHES = ["elif", "elifdef", "elifndef", "else"];
const OTHER_DIRECTIVES = ["endif", "include", "define", "undef", "error", "warning", "line", "pragma"];

export interface PreprocessOptions {
  readonly includePaths: readonly string[];
  /** As after `-D`: "A", "A=1" or "F(x)=x". */
  readonly defines: readonly string[];
  /** The texts of the include files that ship with stf, by name. */
  readonly builtInIncludes: ReadonlyMap<string, string>;
}

export interface Preprocessed {
  /** The last one is the only one of kind `end`. */
  readonly tokens: readonly Token[];
  readonly warnings: readonly Diagnostic[];
  /** The user's files that were read, the main one first. */
  readonly files: readonly string[];
}

interface Conditional {
  readonly opener: Token;
  wasTaken: boolean;
  hadElse: boolean;
}

interface OpenFile {
  readonly scanner: Scanner;
  readonly conditionals: Conditional[];
}

class Preprocessor {
  private readonly table = new MacroTable();
  private readonly warnings: Diagnostic[] = [];
  private readonly finder: IncludeFinder;
  private readonly includers: OpenFile[] = [];
  private readonly includedOnce = new Set<string>();
  private includedCharacters = 0;
  private file: OpenFile;

  constructor(
    private readonly main: SourceFile,
    options: PreprocessOptions,
  ) {
    this.finder = new IncludeFinder(options.includePaths, options.builtInIncludes, main.remote);
    this.file = { scanner: new Scanner(main), conditionals: [] };
    for (const define of options.defines) {
      const text = define.includes("=") ? define.replace("=", " ") : `${define} 1`;
      const scanner = new Scanner({ path: `-D${define}`, text });
      const tokens = scanner.restOfLine();
      this.define(scanner.next(), tokens);
    }
  }

  run(): Preprocessed {
    const expander = new Expander(this.table, () => this.read());
    const tokens = expander.rest();
    tokens.push(this.read());
    const files = [...new Set([this.main.path, ...this.finder.userFiles.keys()])];
    return { tokens, warnings: this.warnings, files };
  }

  /** The next token that is no part of a directive. */
  private read(): Token {
    for (;;) {
      const token = this.file.scanner.next();
      if (token.startsLine && token.text === "#") {
        this.directive();
        continue;
      }
      if (token.kind === "string" && mayBeMisread(token.text, token.source)) {
        const cause = "the file's encoding is not UTF-8, so the characters of this string are a guess";
        this.warnings.push(warningAt(token, cause, "save the file as UTF-8"));
      }
      if (token.kind !== "end") return token;
      const unclosed = this.file.conditionals.at(-1)?.opener;
      if (unclosed !== undefined) refuse(unclosed, `this #${unclosed.text} has no #endif`);
      const includer = this.includers.pop();
      if (includer === undefined) return token;
      this.file = includer;
    }
  }

  private directive(): void {
    const { scanner } = this.file;
    const name = scanner.nextOnLine();
    if (name === undefined) return;
    if (name.text === "include") return this.include(name);
    const tokens = scanner.restOfLine();
    if (name.kind === "number") return this.renumber(name, [name, ...tokens]);
    if (OPENERS.includes(name.text)) {
      this.file.conditionals.push({ opener: name, wasTaken: false, hadElse: false });
    }
    if (OPENERS.includes(name.text) || BRANCHES.includes(name.text) || name.text === "endif") {
      if (!this.entersBranch(name, tokens)) this.skipBranches();
      return;
    }
    switch (name.text) {
      case "define":
        return this.define(name, tokens);
      case "undef":
        this.table.macros.delete(macroName(name, tokens));
        return;
      case "error":
        return refuse(name, `#error ${spell(tokens)}`.trim());
      case "warning":
        this.warnings.push(warningAt(name, `#warning ${spell(tokens)}`.trim()));
        return;
      case "line":
        return this.renumber(name, Expander.over(this.table, tokens, name).rest());
      case "pragma":
        if (tokens[0]?.text === "once") this.includedOnce.add(identityOf(scanner.source));
        return;
      default: {
        // p4c takes such a line for a comment, so programs that it accepts may have them.
        const hint = didYouMean(name.text, [...OPENERS, ...BRANCHES, ...OTHER_DIRECTIVES]);
        this.warnings.push(warningAt(name, `'#${name.text}' is no directive, so this line is ignored`, hint));
      }
    }
  }

  /** Takes one directive of the innermost conditional. True if the lines after it count. */
  private entersBranch(name: Token, tokens: readonly Token[]): boolean {
    const conditional = this.file.conditionals.at(-1) ?? refuse(name, `this #${name.text} has no #if`);
    if (name.text === "endif") {
      this.file.conditionals.pop();
      return true;
    }
    if (conditional.hadElse) refuse(name, `this #${name.text} comes after the #else`);
    conditional.hadElse = name.text === "else";
    if (conditional.wasTaken) return false;
    if (name.text.endsWith("def")) {
      conditional.wasTaken = this.table.isDefined(macroName(name, tokens)) !== name.text.endsWith("ndef");
    } else {
      conditional.wasTaken = conditional.hadElse || conditionHolds(this.table, name, tokens);
    }
    return conditional.wasTaken;
  }

  private skipBranches(): void {
    const { scanner } = this.file;
    let depth = 0;
    while (scanner.skipToDirective().kind !== "end") {
      const [name, ...tokens] = scanner.restOfLine();
      if (name === undefined) continue;
      if (OPENERS.includes(name.text)) {
        depth++;
      } else if (depth > 0) {
        if (name.text === "endif") depth--;
      } else if (BRANCHES.includes(name.text) || name.text === "endif") {
        if (this.entersBranch(name, tokens)) return;
      }
    }
  }

  private define(directive: Token, tokens: readonly Token[]): void {
    const macro = parseMacro(directive, tokens);
    const earlier = this.table.macros.get(macro.name.text);
    if (earlier !== undefined && !isSameMacro(earlier, macro)) {
      this.warnings.push(warningAt(macro.name, `macro '${macro.name.text}' is defined again, differently`));
    }
    this.table.macros.set(macro.name.text, macro);
  }

  private include(directive: Token): void {
    const { scanner } = this.file;
    const literal = scanner.fileName();
    const rest = scanner.restOfLine();
    const at = literal ?? rest[0] ?? directive;
    const written = literal?.text ?? spell(Expander.over(this.table, rest, directive).rest());
    if (!/^(<.+>|".+")$/.test(written)) refuse(at, 'expected "FILE" or <FILE> after #include');
    if (literal !== undefined && rest[0] !== undefined) {
      this.warnings.push(warningAt(rest[0], "the text after the file's name is ignored"));
    }

    const source = this.finder.find(written, scanner.source, at);
    if (this.includedOnce.size > 0 && this.includedOnce.has(identityOf(source))) return;
    if (this.includers.length >= MAX_INCLUDE_DEPTH) {
      const hint = "a file that includes itself needs an #ifndef guard or #pragma once";
      refuse(at, `includes are nested more than ${MAX_INCLUDE_DEPTH} deep`, hint);
    }
    this.includedCharacters += source.text.length + INCLUDE_OVERHEAD;
    if (this.includedCharacters > MAX_INCLUDED_CHARACTERS) refuse(at, "the includes add up to too much text");
    this.includers.push(this.file);
    this.file = { scanner: new Scanner(source), conditionals: [] };
  }

  private renumber(directive: Token, tokens: readonly Token[]): void {
    const [line = endAfter(directive), file] = tokens;
    if (!/^\d{1,10}$/.test(line.text)) refuse(line, "expected a line number");
    const path = file?.kind === "string" ? file.text.slice(1, -1).replace(/\\(.)/g, "$1") : undefined;
    this.file.scanner.renumber(Number(line.text), path);
  }
}

function macroName(directive: Token, tokens: readonly Token[]): string {
  const name = tokens[0] ?? endAfter(directive);
  return name.kind === "word" ? name.text : refuse(name, `expected a macro's name after #${directive.text}`);
}

/** Runs a C-style preprocessor over a file. Throws an InputError at the first fault. */
export function preprocess(main: SourceFile, options: PreprocessOptions): Preprocessed {
  return new Preprocessor(main, options).run();
}
