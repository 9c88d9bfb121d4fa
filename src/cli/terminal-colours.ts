// Loaded on demand: picocolors opens standard output as a stream, which takes a noticeable part of a short run.
import picocolors from "picocolors";
import type { Colours } from "../report/colours.js";

export function terminalColours(): Colours {
  return picocolors.createColors(true);
}
