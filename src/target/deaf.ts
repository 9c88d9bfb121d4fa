import type { DatapathListener } from "../engine/datapath.js";

/** Takes no notice of anything that a switch gives out. */
export const DEAF: DatapathListener = {
  transmit: () => undefined,
  log: () => undefined,
  digest: () => undefined,
};
