import { existsSync } from "node:fs";
import path from "node:path";
import { execute, inScratchFolder, LAUNCHER, median, timeStf } from "./measure.js";
import { inWorkload, WORKLOAD } from "./workload.js";

const LEAST_RATE = 50_000;
const FEW_PACKETS = 1_000;
const MANY_PACKETS = 201_000;
const ROUNDS = 3;

/** The difference between two sizes of the workload leaves out the time to start and to load the entries. */
async function plainRate() {
  const time = (test) => median(Array.from({ length: ROUNDS }, () => timeStf("run", test)));
  const few = await inWorkload({ packets: FEW_PACKETS }, time);
  const many = await inWorkload({ packets: MANY_PACKETS }, time);
  return (MANY_PACKETS - FEW_PACKETS) / (many - few);
}

/** An entry can give the router's counter any index, and that finding would end the command with status 1. */
function fuzzingRate(folder) {
  const flags = ["--time", "10s", "--jobs", "1", "--allow", "out_of_range", "--out", folder];
  const command = [LAUNCHER, "fuzz", path.join(WORKLOAD, "router.p4"), ...flags];
  const said = execute(process.execPath, command);
  const rate = /([\d,]+) packets\/s/.exec(said)?.[1];
  if (rate === undefined) throw new Error(`stf fuzz gave no rate: ${said}`);
  return Number(rate.replaceAll(",", ""));
}

function perSecond(rate) {
  return `${Math.round(rate).toLocaleString("en-US")} packets/s`;
}

/** The rate of `stf fuzz` on one thread, beside that of `stf run`. The ratio is to the least rate wanted. */
export async function fuzzing() {
  if (!existsSync(WORKLOAD)) return { summary: "skipped, because ../shared/bench is absent" };
  const ours = await inScratchFolder(fuzzingRate);
  const plain = await plainRate();
  const share = `${((100 * ours) / plain).toFixed(0)}% of stf run's ${perSecond(plain)}`;
  const summary = `stf fuzz on one thread ${perSecond(ours)}, ${share}; wanted ${perSecond(LEAST_RATE)}`;
  return { summary, ratio: ours / LEAST_RATE, least: 1 };
}
