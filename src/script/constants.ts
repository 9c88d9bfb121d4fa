import { refuse } from "../base/diagnostics.js";
import { formatLocation, locationOf, type Span } from "../base/source.js";
import { didYouMean } from "../base/suggest.js";
import type { Part } from "../packet/parts.js";
import type { Word } from "./syntax.js";

/** What a constant stands for: text that makes a value, the count of a `repeat`, or parts of a packet. */
export type Meaning =
  | { readonly kind: "value" | "counter"; readonly text: string }
  | { readonly kind: "parts"; readonly parts: readonly Part[] };

const USE = /\$([a-z_]\w*)/gi;
/** In a CLI command, `$` may also be a part of a name, as in `h.$valid$`. */
const USE_IN_COMMAND = /\$([a-z_]\w*)(?![\w$])/gi;
/** Constants that each hold the one before twice would otherwise grow without bound. */
const LONGEST_VALUE = 1 << 20;

/** The constants that are known at one place of a script. */
export class Constants {
  private readonly known = new Map<string, { readonly meaning: Meaning; readonly span: Span }>();
  private readonly order: string[] = [];

  has(name: string): boolean {
    return this.known.has(name);
  }

  define({ text: name, span }: Word, meaning: Meaning): void {
    const earlier = this.known.get(name)?.span;
    if (earlier !== undefined) {
      const place = formatLocation(locationOf(earlier));
      // A file of constants may be included twice.
      if (place === formatLocation(locationOf(span))) return;
      refuse(span, `the constant '${name}' is defined already`, `${place} defines it`);
    }
    this.known.set(name, { meaning, span });
    this.order.push(name);
  }

  /** Does the work, and then forgets the constants that it defined. */
  scoped(work: () => void): void {
    const count = this.order.length;
    try {
      work();
    } finally {
      for (const name of this.order.splice(count)) this.known.delete(name);
    }
  }

  find(name: string, span: Span): Meaning {
    const found = this.known.get(name);
    if (found !== undefined) return found.meaning;
    const hint = didYouMean(name, this.known.keys()) ?? `define it above with 'const ${name} = ...'`;
    return refuse(span, `there is no constant '${name}'`, hint);
  }

  /** The word with the text of each constant in place of its `$NAME`. */
  expand(word: Word): Word {
    if (!word.text.includes("$")) return word;
    const { span } = word;
    let length = 0;
    const text = word.text.replace(USE, (_, name: string) => {
      const value = this.textOf(name, span);
      length += value.length;
      if (length > LONGEST_VALUE) refuse(span, `this value has more than ${LONGEST_VALUE} characters`);
      return value;
    });
    return { text, span };
  }

  /** Like `expand`, but leaves what is no constant as it is. */
  expandCommand(text: string, span: Span): string {
    if (this.known.size === 0) return text;
    return text.replace(USE_IN_COMMAND, (use, name: string) =>
      this.has(name) ? this.textOf(name, span) : use,
    );
  }

  private textOf(name: string, span: Span): string {
    const meaning = this.find(name, span);
    if (meaning.kind === "parts") refuse(span, `'${name}' is a part of a packet, and a value is needed here`);
    return meaning.text;
  }
}
