import { refuse } from "../base/diagnostics.js";
import type { SourceFile, Span } from "../base/source.js";
import type { Word } from "./syntax.js";

const NEWLINE = 0x0a;
const SPACE = 0x20;
const HASH = 0x23;
const CLOSING_BRACE = 0x7d;

/** Up to a comment or the end of the line. A `#` within quotes starts no comment. */
const LINE_CONTENT = /[^\n#"]*(?:"(?:[^\n"]*")?[^\n#"]*)*/y;
/** The same for a CLI command. Its names are unquoted and may hold anything, so a comment must start a word. */
const COMMAND_CONTENT = /\S+(?:[^\S\n]+(?:"[^\n"]*"\S*|[^\s#]\S*))*/y;
/** A word that stands alone, as a statement's first does, unlike the name of a key or an action. */
const LONE_WORD = /\w+(?![^\s#])(?![ \t]*[:(])/y;
const NEXT_TOKEN = /[^\s#]{1,40}/y;

interface Mark {
  readonly position: number;
  readonly line: number;
  readonly lineStart: number;
}

/** A piece of syntax that is read again when it is used, because a file may hold too many to keep them all. */
export interface Deferred<Syntax> {
  read(): Syntax;
}

class Bookmark<Syntax> implements Deferred<Syntax>, Mark {
  constructor(
    private readonly scanner: Scanner,
    private readonly reader: (scanner: Scanner) => Syntax,
    readonly position: number,
    readonly line: number,
    readonly lineStart: number,
  ) {}

  read(): Syntax {
    return this.scanner.readAt(this, this.reader);
  }
}

/** A cursor over an STF text. All patterns given to it must be sticky, and must not match a line end. */
export class Scanner {
  private readonly text: string;
  private position = 0;
  private line = 1;
  private lineStart = 0;
  private mayRunOn = true;

  /** `isKeyword` tells which words start a statement, and so end the one before. */
  constructor(
    private readonly source: SourceFile,
    private readonly isKeyword: (word: string) => boolean,
  ) {
    this.text = source.text;
  }

  /** Moves over blanks, comments and line ends. Tells whether any text is left. */
  skipToText(): boolean {
    const { text } = this;
    while (this.position < text.length) {
      const code = text.charCodeAt(this.position);
      if (code === HASH) {
        this.skipLine();
      } else if (code <= SPACE) {
        this.position++;
        if (code !== NEWLINE) continue;
        this.line++;
        this.lineStart = this.position;
      } else {
        return true;
      }
    }
    return false;
  }

  /** Moves to the start of the next statement that is surely one, after an error in the one at `failed`. */
  recover(failed: Span, mayRunOn: boolean, startsStatement: (word: string) => boolean): void {
    if (this.line === failed.line) this.skipLine();
    while (mayRunOn && this.skipToText() && !this.atStatement() && !this.atWord(startsStatement))
      this.skipLine();
  }

  /** What the pattern matches here, without moving. */
  peek(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.position;
    try {
      return pattern.test(this.text) ? this.text.slice(this.position, pattern.lastIndex) : undefined;
    } catch {
      // A pattern's stack overflows after some millions of repetitions.
      return refuse(this.span(1), "this line is too long");
    }
  }

  /** The rest of the line, without its comment and the blanks at its end. Does not move. */
  peekLine(): string {
    return (this.peek(LINE_CONTENT) ?? "").trimEnd();
  }

  peekCommand(): string {
    return this.peek(COMMAND_CONTENT) ?? "";
  }

  /** The span of `length` characters that start `offset` characters from here. */
  span(length: number, offset = 0): Span {
    return {
      source: this.source,
      line: this.line,
      column: this.position - this.lineStart + offset + 1,
      length,
    };
  }

  advance(length: number): void {
    this.position += length;
  }

  skipBlanks(): void {
    for (;;) {
      const code = this.text.charCodeAt(this.position);
      if (!(code <= SPACE) || code === NEWLINE) return;
      this.position++;
    }
  }

  /** Reads what the pattern matches next on this line. */
  acceptOnLine(pattern: RegExp): Word | undefined {
    this.skipBlanks();
    const text = this.peek(pattern);
    if (text === undefined) return undefined;
    const word = { text, span: this.span(text.length) };
    this.advance(text.length);
    return word;
  }

  /** Reads what the pattern matches next, on this line or on one that the statement runs on to. */
  accept(pattern: RegExp): Word | undefined {
    const mark = this.mark();
    const word = this.runOn() ? this.acceptOnLine(pattern) : undefined;
    if (word === undefined) this.restore(mark);
    return word;
  }

  expect(pattern: RegExp, what: string, hint?: string): Word {
    const word = this.accept(pattern);
    if (word !== undefined) return word;
    const mark = this.mark();
    if (!this.runOn()) this.restore(mark);
    return this.fail(what, hint);
  }

  expectOnLine(pattern: RegExp, what: string, hint?: string): Word {
    return this.acceptOnLine(pattern) ?? this.fail(what, hint);
  }

  /** Reads something that cannot run on to another line. */
  withinLine<Result>(read: () => Result): Result {
    this.mayRunOn = false;
    try {
      return read();
    } finally {
      this.mayRunOn = true;
    }
  }

  /** Reads something to check it and move past it, and keeps only its place. */
  defer<Syntax>(reader: (scanner: Scanner) => Syntax): Deferred<Syntax> {
    const bookmark = new Bookmark(this, reader, this.position, this.line, this.lineStart);
    reader(this);
    return bookmark;
  }

  /** Reads something at an earlier place. Does not move. */
  readAt<Syntax>(place: Mark, reader: (scanner: Scanner) => Syntax): Syntax {
    const here = this.mark();
    this.restore(place);
    const syntax = reader(this);
    this.restore(here);
    return syntax;
  }

  skipLine(): void {
    const end = this.text.indexOf("\n", this.position);
    this.position = end === -1 ? this.text.length : end;
  }

  expectLineEnd(hint?: string): void {
    this.skipBlanks();
    const code = this.text.charCodeAt(this.position);
    if (code === NEWLINE || code === HASH || Number.isNaN(code)) return;
    this.fail(
      "the end of the line",
      this.text.startsWith("//", this.position) ? "comments start with '#'" : hint,
    );
  }

  private fail(what: string, hint?: string): never {
    this.skipBlanks();
    const found = this.peek(NEXT_TOKEN);
    const instead = found === undefined ? "but the line ends" : `not '${found}'`;
    return refuse(this.span(found?.length ?? 1), `expected ${what}, ${instead}`, hint);
  }

  /** Moves to the next text, and tells whether it belongs to the same statement. */
  private runOn(): boolean {
    const { line } = this;
    return this.skipToText() && (this.line === line || (this.mayRunOn && !this.atStatement()));
  }

  private atStatement(): boolean {
    return this.text.charCodeAt(this.position) === CLOSING_BRACE || this.atWord(this.isKeyword);
  }

  private atWord(isWanted: (word: string) => boolean): boolean {
    const word = this.peek(LONE_WORD);
    return word !== undefined && isWanted(word.toLowerCase());
  }

  private mark(): Mark {
    return { position: this.position, line: this.line, lineStart: this.lineStart };
  }

  private restore(mark: Mark): void {
    ({ position: this.position, line: this.line, lineStart: this.lineStart } = mark);
  }
}

export function unquoted(word: Word): Word {
  return word.text.includes('"') ? { text: word.text.replaceAll('"', ""), span: word.span } : word;
}
