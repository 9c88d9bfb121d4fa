// A property, with its names resolved against one program.
import type { Span } from "../../base/source.js";
import type { FieldFormat, HeaderFormat } from "../../packet/parts.js";
import type { Operator } from "./expression.js";

export type Side = "in" | "out";

/** One of the headers of a packet that go by a name. */
export interface HeaderChoice {
  readonly side: Side;
  readonly format: HeaderFormat;
  /** Which of them, from 0. */
  readonly position: number;
  /** For a header of the program: the name without the parameter that it may start with. */
  readonly innerPath?: string;
  /** Such as "in.ipv4". */
  readonly text: string;
}

/** Something that is read from a packet or the switch. `text` is how the property names it. */
export type Reading = Readonly<
  { text: string; width: number } & (
    | { kind: "port" | "length"; side: Side }
    | { kind: "outputs" | "dropped" }
    | { kind: "valid" | "checksum"; header: HeaderChoice }
    /** `offset` is in bits from the header's start, and absent if a variable field makes it differ. */
    | { kind: "field"; header: HeaderChoice; field: FieldFormat; offset?: number }
    | {
        kind: "cell";
        time: "before" | "after";
        array: { readonly kind: "register" | "counter"; readonly name: string };
        size: number;
        index: Term;
        part: "value" | "bytes";
      }
  )
>;

export interface Operation {
  readonly kind: "operation";
  readonly operator: Operator;
  readonly left: Term;
  readonly right: Term;
  /** Of the widest value that is read in the operands. */
  readonly width: number;
  readonly span: Span;
}

/** Its value is a whole number without bounds. That of a condition is 0 or 1. */
export type Term =
  | Reading
  | Operation
  | { readonly kind: "number"; readonly value: bigint }
  | { readonly kind: "not"; readonly operand: Term };

export interface Property {
  readonly name: string;
  readonly span: Span;
  readonly condition?: Term;
  readonly conclusion: Term;
  /** The conclusion as it is written. */
  readonly claim: string;
  /** Whether it reads `out`, and so is judged for each packet that leaves. */
  readonly readsOutput: boolean;
  /** Whether it stands above the tests of its file, or in a file that is one test. */
  readonly isShared: boolean;
}

function childrenOf(term: Term): readonly Term[] {
  if (term.kind === "operation") return [term.left, term.right];
  if (term.kind === "not") return [term.operand];
  return term.kind === "cell" ? [term.index] : [];
}

/** A term and all that are within it. */
export function termsIn(term: Term | undefined): Term[] {
  return term === undefined ? [] : [term, ...childrenOf(term).flatMap(termsIn)];
}

export function termsOf({ condition, conclusion }: Pick<Property, "condition" | "conclusion">): Term[] {
  return [...termsIn(condition), ...termsIn(conclusion)];
}

export function isOfOutput(term: Term): boolean {
  if ("header" in term) return term.header.side === "out";
  return "side" in term && term.side === "out";
}
