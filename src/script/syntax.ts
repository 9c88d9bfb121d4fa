import type { Span } from "../base/source.js";
import type { Comparison, PacketPattern } from "./test-case.js";

/** A name, a path or a value, without its quotes. What it means depends on the program. */
export interface Word {
  readonly text: string;
  readonly span: Span;
}

/** `name:value`, for a key or for an action's parameter. */
export interface Binding {
  readonly name: Word;
  readonly value: Word;
}

export interface ActionSyntax {
  readonly name: Word;
  readonly args: readonly Binding[];
}

export interface CounterCondition {
  readonly unit: "packets" | "bytes";
  readonly comparison: Comparison;
  readonly value: Word;
}

type Shape =
  /** `digits` are an even number of lower-case hex digits. */
  | { kind: "packet"; port: Word; digits: string }
  | { kind: "expect"; port: Word; pattern: PacketPattern }
  | { kind: "packetCapture" | "expectCapture"; port: Word; path: Word }
  | {
      kind: "add";
      table: Word;
      priority?: Word;
      keys: readonly Binding[];
      action: ActionSyntax;
      label?: string;
    }
  | { kind: "setDefault"; table: Word; action: ActionSyntax }
  /** `cell` is an index, or a label with its `$`. */
  | { kind: "checkCounter"; counter: Word; cell: Word; condition?: CounterCondition }
  | { kind: "wait" }
  | { kind: "noPacket" }
  | { kind: "removeAll" }
  | { kind: "advance"; microseconds: number }
  | { kind: "expectTrace"; path: Word }
  | { kind: "include"; path: Word }
  | { kind: "program"; path: Word }
  /** A command of BMv2's CLI, whole and with comments blanked. Files hold millions, so it is split only when used. */
  | { kind: "command"; text: string };

/** `span` covers the statement's first line. */
export type Statement = Readonly<Shape & { span: Span }>;

export type StatementOf<Kind extends Statement["kind"]> = Statement & { readonly kind: Kind };

/** A statement that becomes a step of the test. */
export type ActingStatement = Exclude<Statement, { kind: "include" | "program" }>;

/** A test's statements, with every `include` replaced by what it names. */
export interface Script {
  readonly statements: readonly ActingStatement[];
  /** What the `program` line names, as a path from the working directory. */
  readonly program?: { readonly path: string; readonly span: Span };
  /** The test's file and all that it includes. */
  readonly files: readonly string[];
}
