import { refuse } from "../../base/diagnostics.js";
import { watchMemory } from "../../base/memory.js";
import type { SourceFile } from "../../base/source.js";
import { needMemoryForLines } from "../../base/text.js";
import type { Token, TokenKind } from "./token.js";

const NEWLINE = 10;
const SPACE = 32;
const QUOTE = 34;
const HASH = 35;
const APOSTROPHE = 39;
const STAR = 42;
const SLASH = 47;
const BACKSLASH = 92;

/** The operators of more than one character, by their first, with the longest first. */
const OPERATORS: Readonly<Record<string, readonly string[]>> = {
  "|": ["|+|=", "|-|=", "|+|", "|-|", "||", "|="],
  "&": ["&&&", "&&", "&="],
  "<": ["<<=", "<<", "<="],
  ">": [">>=", ">>", ">="],
  ".": ["...", ".."],
  "+": ["++", "+="],
  "-": ["-="],
  "*": ["*="],
  "/": ["/="],
  "%": ["%="],
  "^": ["^="],
  "=": ["=="],
  "!": ["!="],
  "#": ["##"],
};

function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

function isWordCharacter(code: number): boolean {
  return (code >= 97 && code <= 122) || (code >= 65 && code <= 90) || code === 95 || isDigit(code);
}

/** In Shift JIS, Big5 and GBK, a character can end in the byte of a backslash, which would swallow the next line. */
function refuseDoubtfulBackslash(source: SourceFile): void {
  const doubtful = /\/\/[^\n]*[\x81-\xfe]\\$/;
  source.text.split("\n").forEach((text, index) => {
    if (!text.endsWith("\\") || !doubtful.test(text)) return;
    const cause =
      "the file's encoding is not UTF-8, so it is unclear whether this comment ends in a backslash";
    refuse({ source, line: index + 1, column: text.length, length: 1 }, cause, "save the file as UTF-8");
  });
}

/** Cuts one text into tokens, on demand, because directives change how what follows them is read. */
export class Scanner {
  /** The text with its continued lines joined. */
  private readonly text: string;
  /** The offset in `text` at which each line of the file starts, and then one past its end. */
  private readonly lineStarts: number[] = [0];
  private lineIndex = 0;
  private offset = 0;
  private startsLine = true;
  private spaceBefore = false;
  /** What `#line` has added to the line numbers. */
  private lineShift = 0;
  private shownSource: SourceFile;

  constructor(readonly source: SourceFile) {
    this.shownSource = source;
    needMemoryForLines(source);
    if (source.encodingIsGuessed) refuseDoubtfulBackslash(source);
    const pieces = source.text.split(/\\[ \t]*\n/);
    let start = 0;
    for (const piece of pieces) {
      for (let at = piece.indexOf("\n"); at !== -1; at = piece.indexOf("\n", at + 1)) {
        this.lineStarts.push(start + at + 1);
      }
      start += piece.length;
      this.lineStarts.push(start);
    }
    // Infinity here would make V8 box the column and the length of every span.
    this.lineStarts[this.lineStarts.length - 1] = start + 1;
    this.text = pieces.join("");
  }

  next(): Token {
    this.skipSpace(true);
    return this.scan(true);
  }

  /** The tokens up to the end of this line. A quote that is not closed on it is a symbol. */
  restOfLine(): Token[] {
    const tokens: Token[] = [];
    while (this.skipSpace(false)) tokens.push(this.scan(false));
    return tokens;
  }

  nextOnLine(): Token | undefined {
    return this.skipSpace(false) ? this.scan(false) : undefined;
  }

  /** Reads `<name>` or `"name"` as a string, if one is next. Nothing in it is a comment or an escape. */
  fileName(): Token | undefined {
    this.skipSpace(false);
    const pattern = /<[^>\n]*>|"[^"\n]*"/y;
    pattern.lastIndex = this.offset;
    return pattern.test(this.text) ? this.take("string", pattern.lastIndex) : undefined;
  }

  /** Skips lines, and gives the `#` of the next directive, or the end. */
  skipToDirective(): Token {
    while (this.skipSpace(true)) {
      if (this.startsLine && this.text.charCodeAt(this.offset) === HASH) break;
      this.restOfLine();
    }
    return this.scan(false);
  }

  /** Gives the next line this number, and this file name if there is one. */
  renumber(line: number, path = this.shownSource.path): void {
    this.findLine();
    this.lineShift = line - (this.lineIndex + 2);
    const isUnchanged = this.lineShift === 0 && path === this.source.path;
    this.shownSource = isUnchanged ? this.source : { path, text: "" };
  }

  /** Skips spaces and comments. True if a token follows. */
  private skipSpace(acrossLines: boolean): boolean {
    const { text } = this;
    while (this.offset < text.length) {
      const code = text.charCodeAt(this.offset);
      if (code === NEWLINE) {
        if (!acrossLines) return false;
        this.startsLine = true;
        this.offset++;
      } else if (code <= SPACE) {
        this.offset++;
      } else if (code !== SLASH || !this.skipComment()) {
        return true;
      }
      this.spaceBefore = true;
    }
    return false;
  }

  private skipComment(): boolean {
    const { text, offset } = this;
    const second = text.charCodeAt(offset + 1);
    if (second === SLASH) {
      const end = text.indexOf("\n", offset);
      this.offset = end === -1 ? text.length : end;
    } else if (second === STAR) {
      const end = text.indexOf("*/", offset + 2);
      if (end === -1) refuse(this.take("symbol", offset + 2), "this comment is never closed");
      this.offset = end + 2;
    }
    return this.offset !== offset;
  }

  private scan(stringsSpanLines: boolean): Token {
    const { text, offset } = this;
    if (offset >= text.length) return this.end();
    const code = text.charCodeAt(offset);
    if (isWordCharacter(code)) {
      const isNumber = isDigit(code);
      let end = offset + 1;
      while (isWordCharacter(text.charCodeAt(end)) || (isNumber && text.charCodeAt(end) === APOSTROPHE))
        end++;
      return this.take(isNumber ? "number" : "word", end);
    }
    if (code === QUOTE) return this.scanString(stringsSpanLines);
    const operator = OPERATORS[text.charAt(offset)]?.find((candidate) => text.startsWith(candidate, offset));
    const characterLength = (text.codePointAt(offset) ?? 0) > 0xffff ? 2 : 1;
    return this.take("symbol", offset + (operator?.length ?? characterLength));
  }

  private scanString(spansLines: boolean): Token {
    const { text, offset } = this;
    for (let end = offset + 1; end < text.length; end++) {
      const code = text.charCodeAt(end);
      if (code === QUOTE) return this.take("string", end + 1);
      if (code === NEWLINE && !spansLines) break;
      if (code === BACKSLASH) end++;
    }
    const quote = this.take("symbol", offset + 1);
    return spansLines ? refuse(quote, "this string is never closed") : quote;
  }

  /** The end stands after the last character that shows, so that an error there has a line to quote. */
  private end(): Token {
    const lines = this.source.text.trimEnd();
    const { lineStarts, text } = this;
    const visibleEnd = text.trimEnd().length;
    const line = lineStarts.findIndex((start) => start > visibleEnd) + this.lineShift;
    const column = lines.length - lines.lastIndexOf("\n");
    const source = this.shownSource;
    return { kind: "end", text: "", source, line, column, length: 1, spaceBefore: true, startsLine: true };
  }

  private findLine(): void {
    while ((this.lineStarts[this.lineIndex + 1] as number) <= this.offset) this.lineIndex++;
  }

  private take(kind: TokenKind, end: number): Token {
    this.findLine();
    const { offset, lineIndex, lineStarts } = this;
    const token: Token = {
      kind,
      text: this.text.slice(offset, end),
      source: this.shownSource,
      line: lineIndex + 1 + this.lineShift,
      column: offset - (lineStarts[lineIndex] as number) + 1,
      length: Math.min(end, lineStarts[lineIndex + 1] as number) - offset,
      spaceBefore: this.spaceBefore,
      startsLine: this.startsLine,
    };
    watchMemory(token);
    this.offset = end;
    this.spaceBefore = false;
    this.startsLine = false;
    return token;
  }
}
