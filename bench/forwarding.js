import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { execute, median, milliseconds, ROOT, succeeds, timeStf } from "./measure.js";

const WORKLOAD = path.join(ROOT, "../shared/bench");
const PACKETS = 200_000;
const ROUNDS = 5;

function whyNoPeer() {
  const missing = ["simple_switch", "simple_switch_CLI"].find(
    (command) => !succeeds("sh", ["-c", 'command -v "$0"', command]),
  );
  if (missing !== undefined) return `${missing} is not on PATH`;
  if (!succeeds("unshare", ["-n", "ip", "link", "set", "lo", "up"])) return "unshare -n is not allowed here";
  return undefined;
}

/** simple_switch listens on every address, so it runs in a network namespace of its own. */
function timePeer(folder) {
  const script = 'ip link set lo up && exec python3 -B "$0" "$1"';
  const said = execute("unshare", ["-n", "sh", "-c", script, path.join(WORKLOAD, "peer.py"), folder]);
  const rate = /(\d+) packets\/s/.exec(said)?.[1];
  if (rate === undefined) throw new Error(`peer.py gave no rate: ${said}`);
  return PACKETS / Number(rate);
}

/** The whole of `stf run` on a large workload, against the time that simple_switch needs only to forward it. */
export function forwarding() {
  if (!existsSync(WORKLOAD)) return { summary: "skipped, because ../shared/bench is absent" };
  const folder = mkdtempSync(path.join(tmpdir(), "stf-bench-"));
  try {
    execute("python3", [path.join(WORKLOAD, "workload.py"), folder, String(PACKETS)]);
    const ours = median(
      Array.from({ length: ROUNDS }, () => timeStf("run", path.join(folder, "router.stf"))),
    );
    const summary = `stf run on ${PACKETS} packets ${milliseconds(ours)}`;
    const obstacle = whyNoPeer();
    if (obstacle !== undefined) return { summary: `${summary}; ratio skipped, because ${obstacle}` };
    const peer = timePeer(folder);
    return { summary: `${summary}, simple_switch ${milliseconds(peer)}`, ratio: ours / peer, target: 0.2 };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
