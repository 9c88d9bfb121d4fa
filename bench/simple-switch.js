// BMv2's simple_switch as a peer.
import path from "node:path";
import { inScratchFolder, rateOf, ROOT, succeeds } from "./measure.js";
import { WORKLOAD } from "./workload.js";

function whyNoPeer() {
  const missing = ["simple_switch", "simple_switch_CLI"].find(
    (command) => !succeeds("sh", ["-c", 'command -v "$0"', command]),
  );
  if (missing !== undefined) return `${missing} is not on PATH`;
  if (!succeeds("unshare", ["-n", "ip", "link", "set", "lo", "up"])) return "unshare -n is not allowed here";
  return undefined;
}

/** simple_switch listens on every address, so it runs in a network namespace of its own. */
function rateInNamespace(...command) {
  return rateOf("unshare", ["-n", "sh", "-c", 'ip link set lo up && exec "$@"', "sh", ...command]);
}

/** The figure that `compare` gives, or if simple_switch cannot run here, our half of it and the reason. */
export async function againstSimpleSwitch(summary, compare) {
  const obstacle = whyNoPeer();
  if (obstacle !== undefined) return { summary: `${summary}; ratio skipped, because ${obstacle}` };
  const { peer, ...figure } = await compare();
  return { summary: `${summary}, simple_switch ${peer}`, ...figure };
}

/** Packets a second, on a folder that `inWorkload` has filled. */
export function rateOnWorkload(folder) {
  return rateInNamespace("python3", "-B", path.join(WORKLOAD, "peer.py"), folder);
}

/** Packets a second, on a recorded test whose packets are repeated until there are about `packets`. */
export function rateOnRecording(json, test, packets) {
  const replay = path.join(ROOT, "bench/programs/replay.js");
  return inScratchFolder((folder) =>
    rateInNamespace(process.execPath, replay, json, test, String(packets), folder),
  );
}
