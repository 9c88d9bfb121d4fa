import { Refusal } from "../../base/diagnostics.js";
import { MAX_HANDLE } from "../catalog.js";
import { parseWholeNumber } from "../literals.js";

const SPACE = 0x20;
const QUOTE = 0x22;

/** Reads a command word by word. A refusal is about the word that was read last, which `start` and `end` mark. */
export class Arguments {
  start = 0;
  end = 0;
  /** The command's form, which is the hint when words are missing or left over. */
  usage = "";
  private position = 0;

  constructor(private readonly text: string) {
    this.skipBlanks();
  }

  get atEnd(): boolean {
    return this.position >= this.text.length;
  }

  /** Whether the next word holds `part`. */
  nextIncludes(part: string): boolean {
    return this.text.slice(this.position, this.wordEnd()).includes(part);
  }

  next(what: string): string {
    if (this.atEnd) throw this.missing(`the ${what} is missing`);
    this.start = this.position;
    this.end = this.position = this.wordEnd();
    this.skipBlanks();
    const { text, start, end } = this;
    const isQuoted = text.charCodeAt(start) === QUOTE && text.charCodeAt(end - 1) === QUOTE;
    return isQuoted && end - start > 1 ? text.slice(start + 1, end - 1) : text.slice(start, end);
  }

  /** Reads the next word if it is `word`. */
  accept(word: string): boolean {
    if (!this.text.startsWith(word, this.position)) return false;
    if (this.wordEnd() !== this.position + word.length) return false;
    this.next(word);
    return true;
  }

  number(what: string, max = MAX_HANDLE): number {
    return parseWholeNumber(this.next(what), what, max);
  }

  /** A refusal that points just past the end of the command. */
  missing(message: string, hint = `usage: ${this.usage}`): Refusal {
    this.start = this.text.length;
    this.end = this.start + 1;
    return new Refusal(message, hint);
  }

  /** Refuses the next word, if there is one. */
  finish(): void {
    if (!this.atEnd) throw new Refusal(`'${this.next("")}' is one word too many`, `usage: ${this.usage}`);
  }

  private wordEnd(): number {
    const { text } = this;
    let end = this.position;
    if (text.charCodeAt(end) === QUOTE) end = Math.max(end, text.indexOf('"', end + 1));
    while (end < text.length && text.charCodeAt(end) > SPACE) end++;
    return end;
  }

  private skipBlanks(): void {
    const { text } = this;
    while (this.position < text.length && text.charCodeAt(this.position) <= SPACE) this.position++;
  }
}
