// Runs the benchmarks named on the command line, or all of them. Exits with 1 if one misses its target.
import { coldCheck, coldStart } from "./cold-start.js";
import { engine, moreEntries, pipelines } from "./engine.js";
import { fatTree } from "./fat-tree.js";
import { forwarding, millionRoutes, morePackets } from "./forwarding.js";
import { fuzzing } from "./fuzzing.js";
import { generating } from "./generating.js";
import { p4runtime } from "./p4runtime.js";
import { reportPage } from "./report-page.js";
import { corpusSuite, manyTests } from "./suites.js";

// Each gives one or more of { summary, ratio, target }, with `least` for `target` where more is better, and with no
// ratio if its peer is absent.
const BENCHMARKS = {
  "corpus-suite": corpusSuite,
  "many-tests": manyTests,
  "cold-start": coldStart,
  "cold-check": coldCheck,
  engine,
  pipelines,
  "more-entries": moreEntries,
  forwarding,
  "more-packets": morePackets,
  "million-routes": millionRoutes,
  p4runtime,
  fuzzing,
  generating,
  "fat-tree": fatTree,
  "report-page": reportPage,
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
const unknown = names.find((name) => !Object.hasOwn(BENCHMARKS, name));
if (unknown !== undefined) {
  console.error(`no benchmark is named '${unknown}'; there are: ${Object.keys(BENCHMARKS).join(", ")}`);
  process.exit(2);
}

function report(name, { summary, ratio, target, least }) {
  console.log(`${name}: ${summary}`);
  if (ratio === undefined) return;
  const met = least === undefined ? ratio <= target : ratio >= least;
  const bound = least === undefined ? `at most ${target}` : `at least ${least}`;
  console.log(`  ratio ${ratio.toFixed(ratio < 0.2 ? 3 : 2)}, target ${bound}: ${met ? "met" : "MISSED"}`);
  if (!met) process.exitCode = 1;
}

for (const name of names) {
  for (const figure of [await BENCHMARKS[name]()].flat()) report(name, figure);
}
