import { Refusal, refuse } from "../../base/diagnostics.js";
import type { JsonPositions, Key } from "../../base/json.js";
import { spanText, type Span } from "../../base/source.js";
import { didYouMean } from "../../base/suggest.js";
import { parseWholeNumber } from "../../control/literals.js";
import { rethrowAt, type Problems } from "../problems.js";

/** A part of a JSON document, which knows its place and refuses to be taken for what it is not. */
export class JsonValue {
  constructor(
    readonly value: unknown,
    private readonly name: string,
    private readonly positions: JsonPositions,
    private readonly parent?: { readonly value: unknown; readonly key: Key },
  ) {}

  get span(): Span {
    const { positions, parent, value } = this;
    return parent ? positions.inJson(parent.value, parent.key) : positions.inJson(value);
  }

  get isAbsent(): boolean {
    return this.value === undefined || this.value === null;
  }

  /** An object that is absent has none. */
  members(): Map<string, JsonValue> {
    const { value } = this;
    if (this.isAbsent) return new Map();
    if (typeof value !== "object" || Array.isArray(value)) this.mustBe("an object");
    const members = Object.entries(value as object);
    return new Map(members.map(([key, member]) => [key, this.child(key, member, `'${key}'`)]));
  }

  /** The members of these names. Any other gets a warning, since it may be a misspelling. */
  fields<Name extends string>(names: readonly Name[], problems: Problems): Record<Name, JsonValue> {
    if (this.isAbsent) this.mustBe("an object");
    const members = this.members();
    for (const [key, member] of members) {
      if (!names.includes(key as Name))
        problems.warn(member.span, `'${key}' has no effect`, didYouMean(key, names));
    }
    const fields = names.map((name) => [name, members.get(name) ?? this.child(name, undefined, `'${name}'`)]);
    return Object.fromEntries(fields) as Record<Name, JsonValue>;
  }

  /** An array that is absent has none. */
  items(): JsonValue[] {
    if (this.isAbsent) return [];
    if (!Array.isArray(this.value)) this.mustBe("an array");
    return this.value.map((item, index) => this.child(index, item, `item ${index + 1} of ${this.name}`));
  }

  flag(): boolean {
    const value = this.value ?? false;
    return typeof value === "boolean" ? value : this.mustBe("true or false");
  }

  /** Gives a string or a whole number its meaning. A refusal is reported here. */
  read<Meaning>(meaningOf: (text: string) => Meaning): Meaning {
    return this.at(() => meaningOf(this.text()));
  }

  wholeNumber(what: string, max: number, min = 0): number {
    return this.read((text) => {
      const number = parseWholeNumber(text, what, max);
      if (number < min) throw new Refusal(`the ${what} must be at least ${min}`);
      return number;
    });
  }

  at<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      return rethrowAt(this.span, error);
    }
  }

  mustBe(wanted: string): never {
    return refuse(
      this.span,
      this.value === undefined ? `${this.name} is missing` : `${this.name} must be ${wanted}`,
    );
  }

  private text(): string {
    const { value } = this;
    if (typeof value === "string") return value;
    if (typeof value === "boolean" || Number.isSafeInteger(value)) return String(Number(value));
    if (typeof value !== "number") this.mustBe("a string or a whole number");
    // JSON.parse has rounded it.
    return spanText(this.span);
  }

  private child(key: Key, value: unknown, name: string): JsonValue {
    return new JsonValue(value, name, this.positions, { value: this.value, key });
  }
}
