import type { Pipeline } from "../arch/architecture.js";
import type { ControlOperation, ControlReply } from "../control/operations.js";
import type { Coverage } from "../engine/coverage.js";
import type { DatapathListener, PacketFault } from "../engine/datapath.js";
import type { Journey, NamedValue } from "../engine/trace.js";
import type { FrontEndOptions } from "../frontend/load.js";
import type { PingResult } from "../network/ping.js";
import type { Topology } from "../network/topology.js";

/** A switch in this process answers at once, so that a packet costs no promise. Others answer later. */
export type Eventually<T> = T | Promise<T>;

/** The target cannot do what was asked. A test that asks for it is skipped, never passed. */
export class Unsupported extends Error {
  override readonly name = "Unsupported";
}

export interface TracedPacket {
  readonly journey: Journey;
  /** Set if the journey ends early, because the program failed on the packet. */
  readonly fault?: PacketFault;
}

/** What a network adds when it passes for one switch. */
export interface NetworkControls {
  /** Set if the latest input was a ping. */
  readonly lastPing: PingResult | undefined;
  /** Chooses the switch to which operations go. */
  select(name: string): void;
  setLink(end: string, state: "up" | "down"): void;
  /** What the chosen switch did with the latest input, whose whole journey is given. */
  narrow(journey: Journey): {
    readonly journey: Journey;
    readonly digests: readonly { readonly name: string; readonly fields: readonly NamedValue[] }[];
  };
}

/** One switch that runs one program. Any method may throw `Unsupported`. */
export interface Switch {
  readonly network?: NetworkControls;
  /** Set if `send` is done with the bytes when it returns, so that the caller may overwrite them. */
  readonly keepsNoInput?: true;
  /** Throws a `Refusal` if the switch does not accept the operation. */
  apply(operation: ControlOperation): Eventually<ControlReply>;
  /** What comes out goes to the listener. Throws a `PacketFault` if the program fails on the packet. */
  send(port: number, packet: Uint8Array): Eventually<void>;
  /** Like `send`, and tells the packet's way. Only a switch that repeats a run exactly has this. */
  trace?(port: number, packet: Uint8Array): TracedPacket;
  /**
   * Ends when the packets sent so far have left or been dropped. `awaited` is how many the caller expects to have
   * left since the switch was opened: a switch that cannot know when it is done waits longer for those.
   */
  settle(awaited?: number): Eventually<void>;
  advance(microseconds: number): Eventually<void>;
  close(): Eventually<void>;
  /** The seed, if a random choice has been drawn from it. */
  usedSeed?(): number | undefined;
  /** What the packets so far have reached. Only a switch that was asked to count has any points. */
  coverage?(): readonly Coverage[];
}

/** Where a program was read from, and how. */
export interface ProgramFile extends Omit<FrontEndOptions, "builtInIncludes"> {
  readonly path: string;
}

/** A kind of switch on which tests can run. */
export interface Target {
  /** Set if it opens a whole network as one switch. The ports are then the numbers of `topology.terminals`. */
  readonly topology?: Topology;
  /** Only an external target has one. It stands in where a run must be repeated exactly, or traced. */
  readonly reference?: Target;
  /** Tells an external target, before `open`, which file to load for a pipeline. */
  introduce?(pipeline: Pipeline, file: ProgramFile): void;
  /** A switch that has just loaded the program, with nothing left of earlier tests. */
  open(pipeline: Pipeline, listener: DatapathListener): Eventually<Switch>;
}
