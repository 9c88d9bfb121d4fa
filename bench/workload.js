// The router's workload, which ../shared/bench/workload.py writes.
import { existsSync } from "node:fs";
import path from "node:path";
import { execute, inScratchFolder, ROOT } from "./measure.js";

export const WORKLOAD = path.join(ROOT, "../shared/bench");
export const USUAL = { packets: 200_000, routes: 10_000, rules: 500 };

/** Gives `work` the test and the folder of a workload, whose sizes are the usual ones unless given. */
export async function inWorkload(sizes, work) {
  if (!existsSync(WORKLOAD)) return { summary: "skipped, because ../shared/bench is absent" };
  const { packets, routes, rules } = { ...USUAL, ...sizes };
  return inScratchFolder((folder) => {
    execute("python3", [path.join(WORKLOAD, "workload.py"), folder, ...[packets, routes, rules].map(String)]);
    return work(path.join(folder, "router.stf"), folder);
  });
}
