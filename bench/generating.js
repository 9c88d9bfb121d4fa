import { existsSync } from "node:fs";
import path from "node:path";
import { execute, inScratchFolder, LAUNCHER, ROOT } from "./measure.js";

const APPS = path.join(ROOT, "../shared/corpus/recorded/apps");
const PROGRAMS = ["fabric/fabric.p4", "omec/up4.p4", "pins/pins_middleblock.p4"];
const LEAST_SHARE = 0.95;

function stf(...args) {
  return execute(process.execPath, [LAUNCHER, ...args]);
}

/** The figure is that of a run of the suite, not the generator's own. Statements that nothing can reach count too. */
function measure(program, folder) {
  const start = performance.now();
  stf("generate", path.join(APPS, program), "--time", "30s", "--out", folder);
  const seconds = (performance.now() - start) / 1000;
  const { tests, coverage } = JSON.parse(stf("run", folder, "--coverage", "--reporter", "json"));
  const statements = coverage.filter(({ kind }) => kind === "statement");
  const reached = statements.filter(({ count }) => count > 0).length;
  const suite = `${tests.length} tests, written after ${seconds.toFixed(0)} s`;
  return {
    summary: `${path.basename(program)}: ${reached} of ${statements.length} statements with ${suite}`,
    ratio: reached / statements.length,
    least: LEAST_SHARE,
  };
}

/** The statement coverage of what `stf generate` writes after searching a real program for 30 seconds. */
export function generating() {
  if (!existsSync(APPS)) return { summary: "skipped, because ../shared/corpus is absent" };
  return inScratchFolder((folder) =>
    PROGRAMS.map((program) => measure(program, path.join(folder, path.dirname(program)))),
  );
}
