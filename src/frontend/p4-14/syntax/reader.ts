import { refuse, warningAt, type Diagnostic } from "../../../base/diagnostics.js";
import { didYouMean } from "../../../base/suggest.js";
import { Cursor } from "../../p4-16/syntax/cursor.js";
import { TypeNames } from "../../p4-16/syntax/type-names.js";
import type { Token } from "../../preprocess/token.js";
import type { Name } from "./ast.js";

/** Every other keyword may also be a name. */
const RESERVED = new Set(
  "and apply current default else false if latest not or parse_error payload select true valid".split(" "),
);

/** p4c lets any other property be given again. */
const GIVEN_ONCE = [
  "fields",
  "length",
  "max_length",
  "input",
  "algorithm",
  "output_width",
  "direct",
  "static",
];

type Readers = Readonly<Record<string, (reader: Reader) => unknown>>;

export type Properties<R extends Readers> = { [Key in keyof R]?: ReturnType<R[Key]> };

/** A cursor that knows P4-14's keywords. */
export class Reader extends Cursor {
  readonly warnings: Diagnostic[] = [];

  constructor(tokens: readonly Token[]) {
    super(tokens, new TypeNames());
  }

  override name(what = "a name"): Name {
    if (RESERVED.has(this.token.text)) this.fail(what, `'${this.token.text}' is a keyword`);
    return this.word(what);
  }

  /** A name or a keyword. */
  word(what: string): Name {
    if (this.token.kind !== "word") this.fail(what);
    const token = this.take();
    return { text: token.text, span: token };
  }

  /** Runs `read` one level deeper in the tree. */
  nested<Item>(read: () => Item): Item {
    const { nesting } = this;
    this.descend();
    const item = read();
    this.nesting = nesting;
    return item;
  }

  /** An item and the semicolon after it. */
  ended<Item>(item: Item): Item {
    this.expect(";");
    return item;
  }

  /** `{ a; b; }` */
  nameList(): Name[] {
    return this.braced(() => this.ended(this.name()));
  }

  /** Properties between braces, in any order. Each reader starts behind its property's name. */
  properties<R extends Readers>(owner: string, readers: R, readOther?: (name: Name) => void): Properties<R> {
    const found = new Map<string, unknown>();
    this.braced(() => {
      const name = this.word(`a property of ${owner}`);
      if (found.has(name.text)) {
        const cause = `'${name.text}' is given twice`;
        if (GIVEN_ONCE.includes(name.text)) refuse(name.span, cause);
        this.warnings.push(warningAt(name.span, `${cause}, and only this one counts`));
      }
      const read = Object.hasOwn(readers, name.text) ? readers[name.text] : undefined;
      if (read) return found.set(name.text, read(this));
      const known = Object.keys(readers);
      const slip = didYouMean(name.text, known);
      if (readOther && this.at(":")) return readOther(name);
      return refuse(
        name.span,
        `${owner} has no property '${name.text}'`,
        slip ?? `it has: ${known.join(", ")}`,
      );
    });
    return Object.fromEntries(found) as Properties<R>;
  }
}

/** Reads `: VALUE ;` behind a property's name. */
export function setting<Value>(read: (reader: Reader) => Value): (reader: Reader) => Value {
  return (reader) => {
    reader.expect(":");
    return reader.ended(read(reader));
  };
}

export function nameSetting(reader: Reader): Name {
  return setting(() => reader.name())(reader);
}

export function missing(owner: Name, property: string): never {
  return refuse(owner.span, `'${owner.text}' lacks the property '${property}'`);
}
