import { refuse, warningAt, type Diagnostic } from "../../base/diagnostics.js";
import { readSource } from "../../base/files.js";
import { plural } from "../../base/plural.js";
import { spanText, type Span } from "../../base/source.js";
import { didYouMean } from "../../base/suggest.js";
import { parseJson, JsonPositions, type Key } from "../../base/json.js";

/** A part of a JSON file, which reports a fault at its own position. */
export class JsonNode {
  constructor(
    readonly value: unknown,
    private readonly locate: (...path: Key[]) => Span,
  ) {}

  get at(): Span {
    return this.locate();
  }

  fail(message: string, hint?: string): never {
    return refuse(this.at, message, hint);
  }

  members(): [string, JsonNode][] {
    return Object.entries(this.object()).map(([key, value]) => [key, this.child(key, value)]);
  }

  optional(key: string): JsonNode | undefined {
    const object = this.object();
    return Object.hasOwn(object, key) ? this.child(key, object[key]) : undefined;
  }

  required(key: string): JsonNode {
    return this.optional(key) ?? this.fail(`this lacks "${key}"`);
  }

  /** Lucid passes over keys that it does not know, so they are no error. */
  warnOfOthers(known: readonly string[], warnings: Diagnostic[]): void {
    for (const [key, member] of this.members()) {
      if (!known.includes(key))
        warnings.push(warningAt(member.at, `"${key}" has no effect`, didYouMean(key, known)));
    }
  }

  items(count?: number, what = "item"): JsonNode[] {
    const { value } = this;
    if (!Array.isArray(value)) return this.fail("expected a list");
    if (count !== undefined && value.length !== count) {
      this.fail(`expected ${plural(count, what)}, found ${value.length}`);
    }
    return value.map((item, index) => this.child(index, item));
  }

  text(): string {
    return typeof this.value === "string" ? this.value : this.fail("expected a string");
  }

  integer(): bigint {
    const { value } = this;
    if (typeof value !== "number") return this.fail("expected a whole number");
    if (Number.isSafeInteger(value)) return BigInt(value);
    // A double has lost the last digits.
    const written = spanText(this.at);
    return /^-?\d+$/.test(written) ? BigInt(written) : this.fail("expected a whole number");
  }

  between(least: number, most: number): number {
    const value = this.integer();
    return value >= least && value <= most
      ? Number(value)
      : this.fail(`expected a number from ${least} to ${most}`);
  }

  /** Another value, whose faults are reported here. */
  replacedBy(value: unknown): JsonNode {
    return new JsonNode(value, this.locate);
  }

  private object(): Record<string, unknown> {
    const { value } = this;
    if (typeof value !== "object" || value === null || Array.isArray(value))
      return this.fail("expected an object");
    return value as Record<string, unknown>;
  }

  private child(key: Key, value: unknown): JsonNode {
    return new JsonNode(value, (...path) => this.locate(key, ...path));
  }
}

/** Lucid's JSON may hold comments. They become spaces, so that positions stay. */
function withoutComments(text: string): string {
  const stringOrComment = /"(?:[^"\\\n]|\\.)*"|\/\/.*|\/\*[^]*?\*\//g;
  return text.replace(stringOrComment, (found) =>
    found.startsWith('"') ? found : found.replace(/[^\n]/g, " "),
  );
}

export function readJson(file: string): JsonNode {
  const source = { path: file, text: withoutComments(readSource(file).text) };
  const root = parseJson(source);
  const positions = new JsonPositions(source, root);
  return new JsonNode(root, (...path) => positions.inJson(root, ...path));
}
