// The one entry point of the command's bundle, so that every thread starts from the same compiled code.
import { runCommandLine } from "./main.js";

export const ROLES = {
  cli: runCommandLine,
  "run-worker": () => import("../run/pool/worker.js"),
  "fuzz-worker": () => import("../fuzz/search/worker.js"),
};
