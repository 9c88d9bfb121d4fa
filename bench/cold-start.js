import path from "node:path";
import { median, milliseconds, ROOT, timeNode, timeStf } from "./measure.js";

const ROUNDS = 21;

/** A small test in a new process, against a Node that does nothing. */
export function coldStart() {
  const ours = [];
  const bare = [];
  // In turns, so that a busy moment of the machine slows both.
  for (let round = 0; round < ROUNDS; round++) {
    bare.push(timeNode("-e", "0"));
    ours.push(timeStf("run", path.join(ROOT, "stf/router.stf")));
  }
  return {
    summary: `stf run stf/router.stf ${milliseconds(median(ours))}, node -e 0 ${milliseconds(median(bare))}`,
    ratio: median(ours) / median(bare),
    target: 3,
  };
}
