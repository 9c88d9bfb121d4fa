// What a kind of external switch has to supply. All waiting is done for it, by `ExternalSwitch`.
import type { Pipeline } from "../../arch/architecture.js";
import { errorAt, InputError } from "../../base/diagnostics.js";
import type { ControlOperation, ControlReply } from "../../control/operations.js";
import type { Eventually, ProgramFile } from "../target.js";
import type { Attachment } from "./attachment.js";

/** The switch cannot be reached, has died or does not answer. That is an error, and never a verdict on a test. */
export class TargetLost extends InputError {
  constructor(message: string, hint?: string) {
    super([errorAt(undefined, message, hint)]);
  }
}

export interface DeviceListener {
  /** A packet has left the switch. */
  packet(port: number, bytes: Uint8Array): void;
  /**
   * Ends whatever is being waited for with this error: a `TargetLost`, or a `PacketFault` if the switch tells
   * of one.
   */
  fail(error: Error): void;
}

/** One external switch, for the length of one test. Any method may throw `Unsupported` or `TargetLost`. */
export interface Device extends Attachment {
  /** Throws a `Refusal` if the switch does not accept the operation. Handles are numbered as on the embedded switch. */
  apply(operation: ControlOperation): Promise<ControlReply>;
  send(port: number, packet: Uint8Array): Eventually<void>;
  /** For a switch that can tell: ends when it has done with the packets sent so far. */
  drain?(): Promise<void>;
  /** Asks the switch something, and ends when it has answered. Silence counts only from a switch that is alive. */
  ping(): Promise<void>;
  /** Never throws. Is also called on a switch that was lost, and while other calls are under way. */
  close(): Promise<void>;
}

export interface LoadableProgram {
  readonly pipeline: Pipeline;
  readonly file: ProgramFile;
}

/** A kind of external switch. It contacts nothing before `open`. */
export interface Driver {
  /** A switch that runs the program, with nothing left of earlier tests. Gives up if `signal` aborts. */
  open(program: LoadableProgram, listener: DeviceListener, signal: AbortSignal): Promise<Device>;
  /** Lets go of what was kept between tests. */
  close(): Promise<void>;
}
