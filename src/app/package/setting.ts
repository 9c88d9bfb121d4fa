import { refuse, warningAt, type Diagnostic } from "../../base/diagnostics.js";
import { JsonPositions, parseJson, type Key } from "../../base/json.js";
import type { SourceFile, Span } from "../../base/source.js";
import { didYouMean } from "../../base/suggest.js";
import type { Word } from "../../script/syntax.js";

const STRING_OR_TRAILING_COMMA = /"(?:[^"\\\n]|\\.)*"|,(?=\s*[}\]])(?<![[{]\s*,)/g;

interface Document {
  readonly source: SourceFile;
  readonly root: unknown;
  readonly positions: JsonPositions;
}

/** A value of a manifest. Reading it as what it is not is an error at its place. */
export class Setting {
  private constructor(
    readonly value: unknown,
    private readonly path: readonly Key[],
    private readonly document: Document,
  ) {}

  /** Reads JSON in which a comma may stand before a closing bracket. */
  static parse(source: SourceFile): Setting {
    const text = source.text.replace(STRING_OR_TRAILING_COMMA, (found) => (found === "," ? " " : found));
    const strict = { ...source, text };
    const root = parseJson(strict);
    return new Setting(root, [], { source, root, positions: new JsonPositions(strict, root) });
  }

  get span(): Span {
    const { source, root, positions } = this.document;
    return { ...positions.inJson(root, ...this.path), source };
  }

  refuse(message: string, hint?: string): never {
    return refuse(this.span, message, hint);
  }

  word(): Word {
    if (typeof this.value !== "string" || this.value.includes("\0")) return this.refuseAsNot("a string");
    return { text: this.value, span: this.span };
  }

  flag(): boolean {
    return typeof this.value === "boolean" ? this.value : this.refuseAsNot("true or false");
  }

  amount(): number {
    const { value } = this;
    return typeof value === "number" && value >= 0 ? value : this.refuseAsNot("a number, 0 or more");
  }

  list(): Setting[] {
    if (!Array.isArray(this.value)) return this.refuseAsNot("a list");
    return this.value.map((item, index) => this.child(index, item));
  }

  oneOrList(): Setting[] {
    return Array.isArray(this.value) ? this.list() : [this];
  }

  /** In the order of the text, which JavaScript does not keep for keys that are numbers. */
  members(): Map<string, Setting> {
    const members = Object.entries(this.object()).map(
      ([key, value]) => [key, this.child(key, value)] as const,
    );
    members.sort(([, a], [, b]) => a.span.line - b.span.line || a.span.column - b.span.column);
    return new Map(members);
  }

  get(key: string): Setting | undefined {
    const object = this.object();
    return Object.hasOwn(object, key) ? this.child(key, object[key]) : undefined;
  }

  require(key: string): Setting {
    return this.get(key) ?? this.refuse(`${this.name} has no '${key}'`);
  }

  warningsOfKeysBeyond(known: readonly string[]): Diagnostic[] {
    return [...this.members()]
      .filter(([key]) => !known.includes(key))
      .map(([key, { span }]) =>
        warningAt(span, `'${key}' has no meaning in ${this.name}`, didYouMean(key, known)),
      );
  }

  private get name(): string {
    const key = this.path.findLast((part) => typeof part === "string");
    if (key === undefined) return "the manifest";
    return key === this.path.at(-1) ? `'${key}'` : `this item of '${key}'`;
  }

  private object(): Record<string, unknown> {
    const { value } = this;
    if (typeof value !== "object" || value === null || Array.isArray(value)) this.refuseAsNot("an object");
    return value as Record<string, unknown>;
  }

  private child(key: Key, value: unknown): Setting {
    return new Setting(value, [...this.path, key], this.document);
  }

  private refuseAsNot(what: string): never {
    return this.refuse(`${this.name} must be ${what}`);
  }
}
