import { refuse } from "../../base/diagnostics.js";
import type { SourceFile, Span } from "../../base/source.js";

export interface Token {
  /** A "fixed" token is a keyword or a sign. A "hole" is a type or size variable, such as 'a. */
  readonly kind: "fixed" | "name" | "hole" | "number" | "bits" | "string" | "end";
  readonly text: string;
  readonly at: Span;
}

const KEYWORDS = new Set(
  `action action_constr auto bitstring bool const constr constructor control drop else end event extern false
  flood for fun generate generate_port generate_ports generate_switch global group handle hash if include int
  int_to_pat match module noinline packet parser printf read return size size_to_int skip symbolic table_create
  table_install table_match table_multi_install table_type true type unordered void with`.split(/\s+/),
);

const NUMBER = "(?:0b[01]+|0x[0-9a-fA-F]+|\\d+)";

const SHAPES: readonly (readonly [Token["kind"], RegExp])[] = [
  ["fixed", /memop\d*\b|@egress\b|@main\b/y],
  ["name", /[A-Za-z_]\w*/y],
  ["hole", /'[A-Za-z_]\w*/y],
  ["bits", /0b[01]*\*[01*]*/y],
  ["number", new RegExp(`${NUMBER}(?:w${NUMBER})?`, "y")],
  ["string", /"[^"]*"/y],
  ["fixed", /\|[+-]\||&&&?|\|\||<<<?|>>>?|[=!<>]=|\^\^|->|[#+\-!&<>^~;:()={}[\],.|@]/y],
];

const BLANK = /\s+|\/\/.*/y;

class Scanner {
  private offset = 0;
  private line = 1;
  private lineStart = 0;

  constructor(private readonly source: SourceFile) {}

  next(): Token {
    this.skipBlanks();
    const { text } = this.source;
    if (this.offset >= text.length) return { kind: "end", text: "", at: this.span(1) };
    for (const [kind, shape] of SHAPES) {
      const found = this.match(shape);
      if (found === undefined) continue;
      const at = this.span(found.split("\n")[0]?.length ?? 1);
      this.advance(found.length);
      return { kind: KEYWORDS.has(found) ? "fixed" : kind, text: found, at };
    }
    const character = String.fromCodePoint(text.codePointAt(this.offset) ?? 0);
    if (character === '"') refuse(this.span(1), "this string is never closed");
    return refuse(this.span(1), `unexpected character '${character}'`);
  }

  private skipBlanks(): void {
    for (;;) {
      const blank = this.match(BLANK);
      if (blank !== undefined) this.advance(blank.length);
      else if (this.source.text.startsWith("/*", this.offset)) this.skipNestedComment();
      else return;
    }
  }

  private skipNestedComment(): void {
    const marks = /\/\*|\*\//g;
    marks.lastIndex = this.offset;
    let depth = 0;
    do {
      const mark = marks.exec(this.source.text) ?? refuse(this.span(2), "this comment is never closed");
      depth += mark[0] === "/*" ? 1 : -1;
    } while (depth > 0);
    this.advance(marks.lastIndex - this.offset);
  }

  private match(shape: RegExp): string | undefined {
    shape.lastIndex = this.offset;
    return shape.exec(this.source.text)?.[0];
  }

  private advance(length: number): void {
    for (const end = this.offset + length; this.offset < end; this.offset++) {
      if (this.source.text[this.offset] !== "\n") continue;
      this.line++;
      this.lineStart = this.offset + 1;
    }
  }

  private span(length: number): Span {
    return { source: this.source, line: this.line, column: this.offset - this.lineStart + 1, length };
  }
}

/** The last token is of the kind "end". */
export function tokenize(source: SourceFile): Token[] {
  const scanner = new Scanner(source);
  const tokens = [scanner.next()];
  while (tokens.at(-1)?.kind !== "end") tokens.push(scanner.next());
  return tokens;
}
