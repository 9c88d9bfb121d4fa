import { errorAt, InputError, type Diagnostic } from "../base/diagnostics.js";
import type { Location } from "../base/source.js";
import type { Difference } from "../packet/compare.js";
import type { FieldPosition } from "../packet/layout.js";

// Results are plain data, so that they can cross a worker boundary. Reporters only render them.

export type Status = "passed" | "failed" | "error" | "skipped";

/** One line of a packet's way through the program. */
export interface PathStep {
  /** One word, such as "parser", "table" or "drop". */
  readonly label: string;
  readonly text: string;
  /** How deep it stands: in a path, in forks, and in a trace, in the tree. */
  readonly depth: number;
  readonly at?: Location;
}

/** The packet that went in, and what became of it. */
export interface Cause {
  readonly sentAt: Location;
  /** For a packet of a capture: which one, counting from 1. */
  readonly capture?: { readonly file: string; readonly packet: number };
  /** False if it is only the likeliest of the inputs. */
  readonly certain: boolean;
  readonly path: readonly PathStep[];
}

/** The packets of a failure, for a hex view. Make it with `packetBytes`. */
export interface PacketBytes {
  /** Hex digits, with `*` for any. Absent if no packet was expected. */
  readonly expected?: string;
  /** Hex digits. Absent if no packet came. */
  readonly actual?: string;
  /** Whether the packet must end where `expected` does. */
  readonly exact: boolean;
  /** Whether either is longer than is given here. */
  readonly cut: boolean;
  readonly fields: readonly FieldPosition[];
}

/** A packet that a test sent, and its whole way. */
export interface PacketTrace extends Pick<Cause, "sentAt" | "capture"> {
  /** Among all the packets of the test, counting from 1. */
  readonly number: number;
  /** In a network it has no port, but a place: the host or the switch's port at which it enters. */
  readonly port?: number;
  readonly place?: string;
  /** A tree, as a list in which each step is followed by those inside it. */
  readonly steps: readonly PathStep[];
  readonly omittedSteps: number;
}

export interface NetworkOutline {
  readonly switches: readonly string[];
  readonly hosts: readonly string[];
  /** An end is a host, or such as "s1:2". */
  readonly links: readonly { readonly from: string; readonly to: string; readonly microseconds: number }[];
}

export interface Failure {
  readonly kind:
    | "mismatch"
    | "missing"
    | "unexpected"
    | "wrongPort"
    | "counter"
    | "check"
    | "fault"
    | "trace"
    | "hazard"
    | "property"
    | "unapplied";
  /** The statement of the test that did not hold. */
  readonly at: Location;
  readonly message: string;
  readonly differences: readonly Difference[];
  readonly bytes?: PacketBytes;
  /** Further lines of explanation. */
  readonly details: readonly string[];
  /** The statement of the program that failed, for a fault. */
  readonly diagnostic?: Diagnostic;
  readonly cause?: Cause;
  readonly hint?: string;
}

/** What a reading command printed, or a message or digest of the program. */
export interface Printed {
  readonly at: Location;
  readonly text: string;
}

/** How a property fared, in packets that were sent. */
export interface PropertyCount extends Pick<Location, "file" | "line"> {
  readonly name: string;
  /** Those that met its condition and were judged. */
  readonly applied: number;
  readonly violated: number;
  /** Those that met its condition, but left no output of which it could speak. */
  readonly vacuous: number;
}

export interface TestResult {
  /** The path as it was given. */
  readonly file: string;
  /** Of a named test. */
  readonly name?: string;
  readonly status: Status;
  readonly diagnostics: readonly Diagnostic[];
  readonly failures: readonly Failure[];
  /** How many failures there were beyond those listed. */
  readonly omittedFailures: number;
  readonly output: readonly Printed[];
  readonly omittedOutput: number;
  /** Set if properties were judged. */
  readonly properties?: readonly PropertyCount[];
  /** Set if the test drew on chance. */
  readonly seed?: number;
  /** The goldens that were written. */
  readonly written?: readonly string[];
  /** Set if traces were asked for. */
  readonly packets?: readonly PacketTrace[];
  readonly omittedPackets?: number;
  /** Set with `packets`, for a test of a network. */
  readonly network?: NetworkOutline;
}

export function resultOf(file: string, status: Status, diagnostics: readonly Diagnostic[]): TestResult {
  return { file, status, diagnostics, failures: [], omittedFailures: 0, output: [], omittedOutput: 0 };
}

/** What to tell the user about an exception that stopped the work on `file`. */
export function diagnosticsOf(error: unknown, file: string | undefined): readonly Diagnostic[] {
  if (error instanceof InputError) return error.diagnostics;
  const cause = error instanceof Error ? error.message : String(error);
  return [
    errorAt(
      file,
      `internal error: ${cause}`,
      "this is a fault of stf, not of your input; please report it, with the files that cause it",
    ),
  ];
}
