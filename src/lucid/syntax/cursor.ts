import { refuse, type Diagnostic } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import type { Span } from "../../base/source.js";
import type { Name } from "./ast.js";
import type { Token } from "./tokens.js";

/** The parser's place among the tokens of one file. */
export class Cursor {
  private position = 0;

  constructor(
    private readonly tokens: Token[],
    readonly warnings: Diagnostic[],
  ) {}

  get at(): Span {
    return this.peek().at;
  }

  peek(ahead = 0): Token {
    return this.tokens[this.position + ahead] ?? present(this.tokens.at(-1));
  }

  take(): Token {
    const token = this.peek();
    this.position++;
    return token;
  }

  sees(text: string, ahead = 0): boolean {
    return this.peek(ahead).text === text;
  }

  accept(text: string): boolean {
    const seen = this.sees(text);
    if (seen) this.position++;
    return seen;
  }

  expect(text: string): void {
    const token = this.peek();
    // In `Table.t<<int, int, int, int<8>>>`, one token closes two brackets.
    if (text.startsWith(">") && token.text.startsWith(text) && token.text !== text) {
      this.tokens[this.position] = { ...token, text: token.text.slice(text.length) };
    } else if (!this.accept(text)) {
      this.fail(`'${text}'`);
    }
  }

  fail(wanted: string): never {
    const { kind, text, at } = this.peek();
    return refuse(at, `expected ${wanted}, found ${kind === "end" ? "the end of the file" : `'${text}'`}`);
  }

  takeKind(kind: Token["kind"], wanted: string): Token {
    return this.peek().kind === kind ? this.take() : this.fail(wanted);
  }

  name(): Name {
    return this.takeKind("name", "a name");
  }

  dottedName(): Name {
    const first = this.name();
    let { text } = first;
    while (this.accept(".")) text += `.${this.name().text}`;
    return { text, at: this.since(first.at) };
  }

  /** From `start` to the last token taken, as far as that is one line. */
  since(start: Span): Span {
    const { at } = this.peek(-1);
    return at.line === start.line ? { ...start, length: at.column + at.length - start.column } : start;
  }

  /** One item or more. */
  separated<Item>(separator: string, item: (cursor: Cursor) => Item): Item[] {
    const items = [item(this)];
    while (this.accept(separator)) items.push(item(this));
    return items;
  }

  /** Any number of items, and then `close`. */
  until<Item>(close: string, separator: string, item: (cursor: Cursor) => Item): Item[] {
    const items: Item[] = [];
    while (!this.sees(close)) {
      items.push(item(this));
      if (!this.accept(separator)) break;
    }
    this.expect(close);
    return items;
  }

  parenthesized<Item>(item: (cursor: Cursor) => Item): Item[] {
    this.expect("(");
    return this.until(")", ",", item);
  }

  enclosed<Item>(open: string, item: (cursor: Cursor) => Item, close: string): Item {
    this.expect(open);
    const inner = item(this);
    this.expect(close);
    return inner;
  }

  /** Items between braces, with nothing to separate them. */
  braced<Item>(item: (cursor: Cursor) => Item | Item[]): Item[] {
    this.expect("{");
    const items: (Item | Item[])[] = [];
    while (!this.accept("}")) items.push(item(this));
    return items.flatMap((found) => found);
  }
}
