import type { Location } from "../base/source.js";
import type { FieldMatch } from "../ir/match.js";

/** A value with its name, as an unsigned bit pattern. */
export interface NamedValue {
  readonly name: string;
  readonly width: number;
  readonly value: bigint;
}

export interface TracedEntry {
  readonly match: readonly FieldMatch[];
  readonly priority: number;
}

export interface NearestEntry extends TracedEntry {
  readonly origin?: Location;
  /** The positions of the key fields that kept it from matching. */
  readonly differing: readonly number[];
}

export type HazardKind = "undefined" | "outOfRange";

export type ForkReason = "replica" | "clone" | "resubmit" | "recirculate";

/** A packet crosses a link of a network. An end with no port is a host. */
export interface Hop {
  readonly from: { readonly node: string; readonly port?: number };
  readonly to: Hop["from"];
  /** When it arrives, in microseconds. */
  readonly time: number;
  readonly bytes: Uint8Array;
}

/** `at` is where the step stands in the program. */
export type TraceStep = Readonly<
  /** A block of the architecture begins, such as "parser" or "ingress". */
  | { kind: "stage"; name: string }
  /** A parser enters a state. The outermost parser ends with the state "accept" or with a `reject` step. */
  | { kind: "state"; name: string; at: Location }
  | { kind: "reject"; error: string; at: Location }
  /** `header` is like "ipv4" or "mpls[1]". */
  | { kind: "extract"; header: string; fields: readonly NamedValue[]; at: Location }
  /** An `if` or a `switch` on `subject`. The outcome is "true", "false", a case's labels or "default". */
  | { kind: "branch"; subject: string; outcome: string; at: Location }
  /** A scalar is assigned, or changes as a part of something larger. `field` has its new value. */
  | { kind: "set"; field: NamedValue; before: NamedValue; at: Location }
  | { kind: "validity"; header: string; valid: boolean; at: Location }
  /** An action is called directly, or a control is applied. Comes before its steps. */
  | { kind: "call"; callee: "action" | "control"; name: string; at: Location }
  /** `args` are the scalars that it was given. What it writes follows as `set` steps. */
  | { kind: "extern"; name: string; args: readonly NamedValue[]; at: Location }
  | { kind: "exit"; at: Location }
  /** The packet has taken too many steps. Of the rest, only copies, outputs and drops are told. */
  | { kind: "cut"; after: number }
  | { kind: "hazard"; hazard: HazardKind; message: string; at: Location }
  /** Comes before the steps of the action. `origin` is where the entry or the default action was set. */
  | {
      kind: "table";
      name: string;
      key: readonly NamedValue[];
      hit?: TracedEntry;
      /** On a miss, if the table has entries. */
      nearest?: NearestEntry;
      origin?: Location;
      action?: { name: string; args: readonly NamedValue[] };
      at: Location;
    }
  /** A header goes into the outgoing packet, right after the one before. */
  | { kind: "emit"; header: string; fields: readonly NamedValue[]; at: Location }
  /** A copy of the packet, or the packet itself, starts a journey of its own. A "link" has a `hop`. */
  | { kind: "fork"; reason: ForkReason | "link"; port?: number; hop?: Hop; journey: Journey }
  /** In a network, `place` names the host or the port that the number stands for. */
  | { kind: "output"; port: number; place?: string; bytes: Uint8Array }
  /** `reason` is a phrase such as "dropped in ingress"; `at` is the statement that decided it, if one did. */
  | { kind: "drop"; reason: string; at?: Location }
>;

/** What happened to one packet, with the journeys of its copies inside it. */
export type Journey = readonly TraceStep[];
