import type { Location, Span } from "../base/source.js";
import type { Coverage } from "./coverage.js";
import type { Probe } from "./runtime/probe.js";
import type { Witness } from "./runtime/witness.js";
import type { HazardKind, Journey, NamedValue } from "./trace.js";

/** The program did something whose result P4 leaves open: hardware may not do as this switch does. */
export interface Hazard {
  readonly kind: HazardKind;
  readonly message: string;
  readonly span: Span;
  /** Of the value, if one is read. */
  readonly width?: number;
}

/** Receives what a datapath gives out. */
export interface DatapathListener {
  /** The packet is the first `length` bytes of `buffer`, which is overwritten after this returns. */
  transmit(port: number, buffer: Uint8Array, length: number): void;
  log(message: string, at: Location): void;
  digest(name: string, fields: readonly NamedValue[]): void;
  /** Called only by code that was compiled with `hazards` or `trace`. */
  hazard?(hazard: Hazard): void;
  /** Needed by code that was compiled with `feedback`. */
  readonly probe?: Probe;
  /** Needed by code that was compiled with `witness`. */
  readonly witness?: Witness;
}

/** A compiled program, joined to one switch's state. */
export interface Datapath {
  /** Runs a packet and all its copies to the end. Throws a `PacketFault` if the program fails on it. */
  process(port: number, packet: Uint8Array): void;
  /** The journey of the latest packet, up to its fault if it had one. Empty unless compiled with `trace`. */
  readonly journey: Journey;
  /** Has no points unless compiled with `coverage`. */
  readonly coverage: Coverage;
}

/** What generated code observes. Each costs nothing when it is off. */
export interface CompileOptions {
  /** Includes `hazards`. */
  readonly trace: boolean;
  readonly hazards?: boolean;
  readonly coverage?: boolean;
  /** Tells the listener's probe of comparisons and lookups. Coverage points are then marked there, not counted. */
  readonly feedback?: boolean;
  /** Tells the listener's witness of headers and cells. */
  readonly witness?: boolean;
}

/** The program failed on a packet: a false `assert` or `assume`, or a loop that does not end. */
export class PacketFault extends Error {
  override readonly name = "PacketFault";

  constructor(
    readonly kind: "assert" | "assume" | "endless" | "tooLong",
    message: string,
    readonly span: Span,
  ) {
    super(message);
  }
}
