import type { Diagnostic } from "../base/diagnostics.js";
import type { Span } from "../base/source.js";
import type { ControlOperation, ControlReply } from "../control/operations.js";
import type { FieldMatch } from "../ir/match.js";
import type { Part } from "../packet/parts.js";
import type { HexPattern } from "../packet/pattern.js";
import type { Property } from "./properties/property.js";
import type { Call } from "./syntax.js";

export type Comparison = "==" | "!=" | "<" | "<=" | ">" | ">=";

/** A counter's cell: by index, or for a direct counter, by the label that an earlier step gave an entry. */
export type CounterCell = { readonly index: number } | { readonly label: string };

export interface Condition {
  readonly comparison: Comparison;
  readonly value: bigint;
  /** Whether the test writes it so, and a failure should too. */
  readonly inHex: boolean;
}

/** What a check asks of the argument or field at `position`. Only the bits in `mask` count. */
export interface WantedValue {
  readonly name: string;
  readonly width: number;
  readonly position: number;
  readonly value: bigint;
  readonly mask: bigint;
}

/** An action, with those of its arguments that a check names. */
export interface WantedAction {
  readonly name: string;
  readonly args: readonly WantedValue[];
}

/** What an expectation leaves open. */
export interface Leeway {
  /** If there are several ports by which the packet may leave, all of them. `port` is the first. */
  readonly anyOf?: readonly number[];
  /** The same for all expectations of one `unordered` block, which may be met in any order. */
  readonly group?: symbol;
}

type Shape =
  /** `label` names the entry that this creates. `show` turns the reply of a reading command into text. */
  | { kind: "control"; operation: ControlOperation; label?: string; show?: (reply: ControlReply) => string }
  /** A command that only describes the program, such as `show_tables`. */
  | { kind: "print"; text: string }
  /** `parts` are set if the packet is written by field. */
  | { kind: "send"; port: number; bytes: Uint8Array; parts?: readonly Part[] }
  | ({ kind: "expect"; port: number; pattern: HexPattern } & Leeway)
  /** If `timed`, the clock moves between the packets as their timestamps do. */
  | { kind: "sendCapture"; port: number; path: string; timed: boolean }
  | ({ kind: "expectCapture"; port: number; path: string } & Leeway)
  /** The nearest `packet` above this line, or if there is none the first one below, makes nothing leave. */
  | { kind: "expectSilence"; written: "no_packet" | "expect drop" }
  /** Nothing that leaves the switch in the whole test is judged. */
  | { kind: "ignoreOutputs" }
  /** The whole test fails if the program meets such a hazard. An undefined value counts only if it matters. */
  | { kind: "forbid"; hazard: "undefined" | "outOfRange" }
  /** Every packet of the whole test is held to it. */
  | ({ kind: "property" } & Property)
  /** A property that never applies does not fail the test. */
  | { kind: "ignoreUnapplied" }
  /** Without a condition, the cell is only read and shown. */
  | {
      kind: "checkCounter";
      counter: string;
      cell: CounterCell;
      condition?: Condition & { unit: "packets" | "bytes" };
    }
  | { kind: "checkRegister"; register: string; index: number; condition: Condition }
  | { kind: "checkEntries"; table: string; condition: Condition }
  /** Without a priority, any will do. */
  | {
      kind: "checkEntry";
      table: string;
      keys: readonly { name: string; width: number }[];
      match: readonly FieldMatch[];
      priority?: number;
      action: WantedAction;
    }
  /** These three speak of the nearest `send` above. A digest's values have their constants replaced. */
  | { kind: "checkTable"; table: string; outcome: "hit" | "miss" }
  | { kind: "checkAction"; action: WantedAction }
  | { kind: "checkDigest"; digest?: Call }
  /** The test's whole trace equals the golden at `path`. */
  | { kind: "expectTrace"; path: string }
  /** In a network, the operations and checks after this are for the named switch. */
  | { kind: "selectSwitch"; name: string }
  | { kind: "setLink"; end: string; state: "up" | "down" }
  /** Speaks of the `send` just before it, which stands for the ping. */
  | { kind: "checkPing"; from: string; to: string; answered: boolean }
  /** Lets the packets in flight leave. */
  | { kind: "wait" }
  | { kind: "advance"; microseconds: number };

export type Step = Readonly<Shape & { span: Span }>;

export type StepOf<Kind extends Step["kind"]> = Extract<Step, { kind: Kind }>;

/** Whether a step or a statement is a `check_`. These only read. */
export function isCheck({ kind }: { readonly kind: string }): boolean {
  return kind.startsWith("check");
}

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
