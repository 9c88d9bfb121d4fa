import type { Diagnostic } from "../base/diagnostics.js";
import type { Span } from "../base/source.js";
import type { ControlOperation, ControlReply } from "../control/operations.js";
import type { HexPattern } from "../packet/pattern.js";

export type Comparison = "==" | "!=" | "<" | "<=" | ">" | ">=";

/** A counter's cell: by index, or for a direct counter, by the label that an earlier step gave an entry. */
export type CounterCell = { readonly index: number } | { readonly label: string };

type Shape =
  /** `label` names the entry that this creates. `show` turns the reply of a reading command into text. */
  | { kind: "control"; operation: ControlOperation; label?: string; show?: (reply: ControlReply) => string }
  /** A command that only describes the program, such as `show_tables`. */
  | { kind: "print"; text: string }
  | { kind: "send"; port: number; bytes: Uint8Array }
  | { kind: "expect"; port: number; pattern: HexPattern }
  | { kind: "sendCapture" | "expectCapture"; port: number; path: string }
  /** The nearest `packet` above this line, or if there is none the first one below, makes nothing leave. */
  | { kind: "expectSilence" }
  /** Without a condition, the cell is only read and shown. */
  | {
      kind: "checkCounter";
      counter: string;
      cell: CounterCell;
      condition?: { unit: "packets" | "bytes"; comparison: Comparison; value: bigint };
    }
  /** The test's whole trace equals the golden at `path`. */
  | { kind: "expectTrace"; path: string }
  /** Lets the packets in flight leave. */
  | { kind: "wait" }
  | { kind: "advance"; microseconds: number };

export type Step = Readonly<Shape & { span: Span }>;

/** A test with its includes expanded and its names resolved against one program. Steps act in order. */
export interface TestCase {
  /** Absent in a file with no named tests. */
  readonly name?: string;
  /** The first line of a named test. */
  readonly span?: Span;
  /** Set if a named test's own lines have errors. It then has no steps, and must not be taken for passed. */
  readonly errors?: readonly Diagnostic[];
  /** Those of the shared set-up come first. */
  readonly steps: readonly Step[];
}
