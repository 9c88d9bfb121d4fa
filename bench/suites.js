import { copyFileSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { inScratchFolder, milliseconds, ROOT, weighStf } from "./measure.js";

const CORPUS = path.join(ROOT, "../shared/corpus");
const MOST_SECONDS = 15;

/** All the public STF tests, of nearly as many programs, with two jobs. */
export function corpusSuite() {
  if (!existsSync(CORPUS)) return { summary: "skipped, because ../shared/corpus is absent" };
  const folders = ["p4c", "recorded"].map((name) => path.join(CORPUS, name));
  const [two, one] = ["2", "1"].map((jobs) =>
    weighStf("run", ...folders, "--named-ports-only", "--jobs", jobs),
  );
  if (two.status > 1 || two.lastLine !== one.lastLine)
    throw new Error(`the runs ended with: ${two.lastLine}`);
  return {
    summary: `${two.lastLine}; ${milliseconds(two.seconds)} with two jobs, ${milliseconds(one.seconds)} with one; ratio to ${MOST_SECONDS} s`,
    ratio: two.seconds / MOST_SECONDS,
    target: 1,
  };
}

function runCopies(scratch, count) {
  const folder = path.join(scratch, String(count));
  mkdirSync(folder);
  copyFileSync(path.join(ROOT, "src/cli/starter/router.p4"), path.join(folder, "router.p4"));
  for (let index = 0; index < count; index++) {
    const network = `10.${(index >> 8) & 255}.${index & 255}`;
    const lines = [
      `add routes dstAddr:${network}.0/24 forward(port:2)`,
      `packet 1 Ethernet() IPv4(dst: ${network}.1, ttl: 64) UDP()`,
      "expect 2 same IPv4(ttl: 63)",
    ];
    writeFileSync(path.join(folder, `${index}.stf`), lines.join("\n"));
  }
  const run = weighStf("run", folder, "--jobs", "2");
  if (run.status !== 0) throw new Error(`the run ended with: ${run.lastLine}`);
  return { ...run, text: `${count} tests ${milliseconds(run.seconds)} and ${run.megabytes} MB` };
}

/** Time should grow no faster than the number of tests, and memory hardly at all. */
export function manyTests() {
  return inScratchFolder((scratch) => {
    const [few, many] = [1250, 5000].map((count) => runCopies(scratch, count));
    const summary = `${few.text}, ${many.text}`;
    return [
      { summary: `${summary}; ratio of times`, ratio: many.seconds / few.seconds, target: 4 },
      { summary: "ratio of peak memory", ratio: many.megabytes / few.megabytes, target: 1.5 },
    ];
  });
}
