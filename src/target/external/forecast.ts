import type { Pipeline } from "../../arch/architecture.js";
import { Refusal } from "../../base/diagnostics.js";
import type { ControlOperation } from "../../control/operations.js";
import { PacketFault } from "../../engine/datapath.js";
import { DEAF } from "../deaf.js";
import type { Switch, Target } from "../target.js";

export interface Exit {
  readonly port: number;
  readonly length: number;
}

/**
 * Takes the reference switch through the same steps as an external one, to know how many packets are worth waiting
 * for. It has no say in any verdict.
 */
export class Forecast {
  private exits: Exit[] = [];
  private device: Switch | undefined;

  async open(reference: Target, pipeline: Pipeline): Promise<void> {
    const transmit = (port: number, _: Uint8Array, length: number) => void this.exits.push({ port, length });
    this.device = await reference.open(pipeline, { ...DEAF, transmit });
  }

  async apply(operation: ControlOperation): Promise<void> {
    try {
      await this.device?.apply(operation);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
    }
  }

  /** The packets that should leave. */
  async send(port: number, packet: Uint8Array): Promise<readonly Exit[]> {
    this.exits = [];
    try {
      await this.device?.send(port, packet);
    } catch (error) {
      if (!(error instanceof PacketFault)) throw error;
    }
    return this.exits;
  }
}
