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

export type ForkReason = "replica" | "clone" | "resubmit" | "recirculate";

/** `at` is where the step stands in the program. */
export type TraceStep = Readonly<
  /** A block of the architecture begins, such as "parser" or "ingress". */
  | { kind: "stage"; name: string }
  /** A parser enters a state. The outermost parser ends with the state "accept" or with a `reject` step. */
  | { kind: "state"; name: string; at: Location }
  | { kind: "reject"; error: string; at: Location }
  /** Comes before the steps of the action. `origin` is where the entry or the default action was set. */
  | {
      kind: "table";
      name: string;
      key: readonly NamedValue[];
      hit?: TracedEntry;
      origin?: Location;
      action?: { name: string; args: readonly NamedValue[] };
      at: Location;
    }
  /** A header goes into the outgoing packet, right after the one before. `header` is like "ipv4" or "mpls[1]". */
  | { kind: "emit"; header: string; fields: readonly NamedValue[]; at: Location }
  /** A copy of the packet, or the packet itself, starts a journey of its own. */
  | { kind: "fork"; reason: ForkReason; port?: number; journey: Journey }
  | { kind: "output"; port: number; bytes: Uint8Array }
  /** `reason` is a phrase such as "dropped in ingress"; `at` is the statement that decided it, if one did. */
  | { kind: "drop"; reason: string; at?: Location }
>;

/** What happened to one packet, with the journeys of its copies inside it. */
export type Journey = readonly TraceStep[];
