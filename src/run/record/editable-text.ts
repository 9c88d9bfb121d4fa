import { addTo } from "../../base/collections.js";
import { encodingOf, type Encoding } from "../../base/encodings.js";
import { present } from "../../base/invariant.js";
import type { Span } from "../../base/source.js";
import { BYTE_ORDER_MARK } from "../../base/text.js";

/** A user's file, whose lines can be changed while all else stays byte for byte. Lines count from 1. */
export class EditableText {
  private readonly encoding: Encoding;
  private readonly mark: string;
  /** Each with its line end. */
  private readonly lines: string[];
  private readonly lineEnd: string;
  private readonly replaced = new Map<number, string | undefined>();
  private readonly added = new Map<number, string[]>();

  constructor(bytes: Buffer) {
    this.encoding = encodingOf(bytes);
    const text = this.encoding.decode(bytes);
    this.mark = BYTE_ORDER_MARK.exec(text)?.[0] ?? "";
    this.lines = text.slice(this.mark.length).split(/(?<=\n|\r(?!\n))/);
    this.lineEnd = /\r\n?|\n/.exec(text)?.[0] ?? "\n";
  }

  get lineCount(): number {
    return this.lines.length;
  }

  textOf(line: number): string {
    return present(this.lines[line - 1]).replace(/[\r\n]+$/, "");
  }

  indentOf(line: number): string {
    return /^[\s\u200b\u2060]*/.exec(this.textOf(line))?.[0] ?? "";
  }

  /** Puts `statement`, or nothing, in the place of the one at `span`. A comment behind it stays. */
  replace({ line, column, length }: Span, statement?: string): void {
    const rest = this.textOf(line).slice(column - 1 + length);
    const kept = statement === undefined ? rest.trimStart() : statement + rest;
    this.replaced.set(line, kept === "" ? undefined : this.indentOf(line) + kept);
  }

  /** Line 0 is the start of the file. */
  addAfter(line: number, text: string): void {
    addTo(this.added, line, text);
  }

  toBytes(): Buffer {
    const after = (line: number) => (this.added.get(line) ?? []).map((text) => text + this.lineEnd).join("");
    const pieces = this.lines.map((original, index) => {
      const line = index + 1;
      if (!this.replaced.has(line) && !this.added.has(line)) return original;
      const text = this.replaced.has(line) ? this.replaced.get(line) : this.textOf(line);
      const lineEnd = original.slice(this.textOf(line).length) || this.lineEnd;
      return (text === undefined ? "" : text + lineEnd) + after(line);
    });
    return this.encoding.encode(this.mark + after(0) + pieces.join(""));
  }
}
