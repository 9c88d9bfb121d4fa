import type { Step } from "../../script/test-case.js";
import type { SortedOutputs } from "../outputs.js";
import type { Recording } from "../recording.js";
import type { TestSetting } from "../run-test.js";
import type { Traffic } from "../traffic.js";

/** All that is known of a test that has run and failed. */
export interface FailedRun extends TestSetting {
  readonly steps: readonly Step[];
  readonly traffic: Traffic;
  readonly recording: Recording;
  readonly outputs: SortedOutputs;
}
