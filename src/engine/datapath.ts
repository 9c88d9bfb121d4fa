import type { Location, Span } from "../base/source.js";
import type { Journey, NamedValue } from "./trace.js";

/** Receives what a datapath gives out. */
export interface DatapathListener {
  /** The packet is the first `length` bytes of `buffer`, which is overwritten after this returns. */
  transmit(port: number, buffer: Uint8Array, length: number): void;
  log(message: string, at: Location): void;
  digest(name: string, fields: readonly NamedValue[]): void;
}

/** A compiled program, joined to one switch's state. */
export interface Datapath {
  /** Runs a packet and all its copies to the end. Throws a `PacketFault` if the program fails on it. */
  process(port: number, packet: Uint8Array): void;
  /** The journey of the latest packet, up to its fault if it had one. Empty unless compiled with `trace`. */
  readonly journey: Journey;
}

export interface CompileOptions {
  readonly trace: boolean;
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
