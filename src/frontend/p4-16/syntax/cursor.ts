import { refuse } from "../../../base/diagnostics.js";
import type { Span } from "../../../base/source.js";
import { describeToken, makeToken, type Token } from "../../preprocess/token.js";
import type { Name } from "./ast.js";
import type { TypeNames } from "./type-names.js";

/** Every later stage walks the tree by recursion, so this limit guards their stacks too. */
const MAX_NESTING = 500;

/** `apply`, `key`, `actions`, `state`, `entries`, `type`, `priority` and `list` may also be names. */
const RESERVED = new Set(
  `_ abstract action bit bool break const continue control default else enum error exit extern false for header
  header_union if in inout int match_kind out package parser return select string struct switch table this
  transition true tuple typedef value_set varbit void`.split(/\s+/),
);

export function isName(token: Token): boolean {
  return token.kind === "word" && !RESERVED.has(token.text);
}

/** A position in a list of tokens whose last is the end. */
export class Cursor {
  token: Token;
  previous: Token;
  private index = 0;

  constructor(
    private readonly tokens: readonly Token[],
    readonly names: TypeNames,
    public nesting = 0,
  ) {
    this.token = this.peek(0);
    this.previous = this.token;
  }

  peek(ahead: number): Token {
    return (this.tokens[this.index + ahead] ?? this.tokens.at(-1)) as Token;
  }

  take(): Token {
    this.previous = this.token;
    this.index++;
    this.token = this.peek(0);
    return this.previous;
  }

  at(text: string): boolean {
    return this.token.text === text;
  }

  accept(text: string): boolean {
    if (this.token.text !== text) return false;
    this.take();
    return true;
  }

  expect(text: string): Token {
    if (this.token.text === text) return this.take();
    const { previous, token } = this;
    if (text === ";" && token.startsLine && previous !== token) {
      // The fault is on the line that lacks it, not on the next.
      const { source, line, column, length } = previous;
      refuse({ source, line, column: column + length, length: 1 }, `expected ';' after '${previous.text}'`);
    }
    return this.fail(`'${text}'`);
  }

  /** Takes one `>`, even if it is only the start of `>>`, `>=` or `>>=`. */
  expectClosingAngle(): void {
    const { token } = this;
    if (token.text === ">" || !token.text.startsWith(">")) {
      this.expect(">");
      return;
    }
    const { source, line, column, length } = token;
    this.previous = makeToken("symbol", ">", { source, line, column, length: 1 }, token.spaceBefore, false);
    const rest = { source, line, column: column + 1, length: Math.max(1, length - 1) };
    this.token = makeToken("symbol", token.text.slice(1), rest, false, false);
  }

  name(what = "a name"): Name {
    const { token } = this;
    if (!isName(token)) this.fail(what, token.kind === "word" ? `'${token.text}' is a keyword` : undefined);
    this.take();
    return { text: token.text, span: token };
  }

  /** Items separated by commas, up to and including `close`. */
  list<Item>(close: string, item: (cursor: Cursor) => Item, allowsTrailingComma = false): Item[] {
    const items: Item[] = [];
    if (this.accept(close)) return items;
    for (;;) {
      items.push(item(this));
      if (this.accept(close)) return items;
      if (!this.accept(",")) this.fail(`',' or '${close}'`);
      if (allowsTrailingComma && this.accept(close)) return items;
    }
  }

  /** Items between braces. */
  braced<Item>(item: (cursor: Cursor) => Item): Item[] {
    const open = this.expect("{");
    const items: Item[] = [];
    while (!this.accept("}")) {
      if (this.token.kind === "end") refuse(open, "this '{' is never closed");
      items.push(item(this));
    }
    return items;
  }

  /** From `start` to the last token taken, or only `start` if they are not on one line. */
  spanFrom(start: Span): Span {
    const { source, line, column } = start;
    const last = this.previous;
    const length = last.column + last.length - column;
    if (last.source !== source || last.line !== line || length <= start.length) return start;
    return { source, line, column, length };
  }

  /** Goes one level deeper into the tree. The caller sets `nesting` back. */
  descend(): void {
    this.nesting++;
    if (this.nesting > MAX_NESTING) refuse(this.token, "the program is nested too deeply here");
  }

  fail(expected: string, hint?: string): never {
    return refuse(this.token, `expected ${expected}, but found ${describeToken(this.token)}`, hint);
  }
}
