import { parseDuration } from "../script/duration.js";

const LONGEST_TIMER = 2 ** 31 - 1;

/** How long to wait for a message. */
export function millisecondsOf(duration = "5s"): number {
  return Math.min(parseDuration(duration) / 1000, LONGEST_TIMER);
}
