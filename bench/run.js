// Runs the benchmarks named on the command line, or all of them. Exits with 1 if one misses its target.
import { coldStart } from "./cold-start.js";
import { forwarding } from "./forwarding.js";
import { reportPage } from "./report-page.js";

// Each gives { summary, ratio, target }, with no ratio if its peer is absent.
const BENCHMARKS = { "cold-start": coldStart, forwarding, "report-page": reportPage };

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
const unknown = names.find((name) => !Object.hasOwn(BENCHMARKS, name));
if (unknown !== undefined) {
  console.error(`no benchmark is named '${unknown}'; there are: ${Object.keys(BENCHMARKS).join(", ")}`);
  process.exit(2);
}

for (const name of names) {
  const { summary, ratio, target } = await BENCHMARKS[name]();
  console.log(`${name}: ${summary}`);
  if (ratio === undefined) continue;
  const met = ratio <= target;
  console.log(`  ratio ${ratio.toFixed(2)}, target at most ${target}: ${met ? "met" : "MISSED"}`);
  if (!met) process.exitCode = 1;
}
