import type { Coverage } from "../coverage.js";
import type { DatapathListener } from "../datapath.js";
import type { SwitchState } from "../state/switch-state.js";
import type { Frame } from "./frame.js";
import type { Memory } from "./memory.js";
import type { Monitor } from "./monitor.js";
import type { Probe } from "./probe.js";
import type { Tracer } from "./tracer.js";

/** What one switch's copy of the generated code works on. */
export interface Machine {
  readonly state: SwitchState;
  readonly listener: DatapathListener;
  readonly memory: Memory;
  readonly frame: Frame;
  readonly monitor: Monitor;
  readonly coverage: Coverage;
  /** Present only in code that was compiled with `trace`. */
  readonly tracer: Tracer | undefined;
  /** Present only in code that was compiled with `feedback`. */
  readonly probe: Probe | undefined;
  /** Where this program's features begin among the probe's. Its coverage points are the last of them. */
  readonly firstFeature: number;
}
