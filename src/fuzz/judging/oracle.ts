import type { SwitchState } from "../../engine/state/switch-state.js";
import type { Output } from "../../target/embedded/probed-switch.js";
import type { Packet } from "../scenarios/scenario.js";
import type { Fault } from "./fault.js";

/** One packet and what became of it. */
export interface Observation {
  readonly packet: Packet;
  readonly outputs: readonly Output[];
  /** As the packet has left it. */
  readonly state: SwitchState;
}

/** "idle" means that the oracle's condition was not met, so it had nothing to say. */
export type Verdict = "idle" | "held" | Fault;

/** Judges every packet of every scenario. It must give the same verdict whenever a scenario is run. */
export interface Oracle {
  readonly name: string;
  /** Lets it note the state that a packet finds. */
  before?(packet: Packet, state: SwitchState): void;
  judge(observation: Observation): Verdict;
}
