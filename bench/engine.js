// The engine alone, warmed up, with its output checked.
import { existsSync } from "node:fs";
import path from "node:path";
import { build } from "rolldown";
import { textImports } from "../scripts/text-imports.js";
import { inScratchFolder, median, rateOf, ROOT } from "./measure.js";
import { againstSimpleSwitch, rateOnRecording, rateOnWorkload } from "./simple-switch.js";
import { inWorkload, USUAL, WORKLOAD } from "./workload.js";

const CORPUS = path.join(ROOT, "../shared/corpus");
const PIPELINES = { pins_middleblock: "pins", fabric: "fabric" };
const PIPELINE_PACKETS = 50_000;
const PROCESSES = 3;

/** Builds a program into `folder`, and gives a function that measures a test's rate with it. */
async function warmEngine(folder) {
  await build({
    cwd: ROOT,
    input: "bench/programs/warm-engine.js",
    platform: "node",
    plugins: [textImports],
    output: { dir: folder, format: "esm", entryFileNames: "[name].mjs", chunkFileNames: "[name].mjs" },
  });
  return (test, packets) =>
    rateOf(process.execPath, [path.join(folder, "warm-engine.mjs"), test, `${packets}`]);
}

/** The median of each measure. They take turns, so that a busy moment of the machine slows all. */
function inTurns(...measures) {
  const rounds = Array.from({ length: PROCESSES }, () => measures.map((measure) => measure()));
  return measures.map((_, index) => median(rounds.map((round) => round[index])));
}

function perSecond(rate) {
  return `${rate.toLocaleString("en")} packets/s`;
}

export function engine() {
  return inWorkload({}, async (test, folder) => {
    const engineRate = await warmEngine(folder);
    const [ours, byHand] = inTurns(
      () => engineRate(test, USUAL.packets),
      () => rateOf(process.execPath, [path.join(WORKLOAD, "by-hand.mjs"), folder]),
    );
    const summary = `router.p4 ${perSecond(ours)}`;
    return [
      { summary: `${summary}, by hand ${perSecond(byHand)}`, ratio: ours / byHand, least: 0.4 },
      await againstSimpleSwitch(summary, () => {
        const peer = rateOnWorkload(folder);
        return { peer: perSecond(peer), ratio: ours / peer, least: 30 };
      }),
    ];
  });
}

function pipelineFigure(name, test, engineRate) {
  const [ours] = inTurns(() => engineRate(test, PIPELINE_PACKETS));
  return againstSimpleSwitch(`${name}.p4 ${perSecond(ours)}`, async () => {
    const peer = await rateOnRecording(path.join(CORPUS, "json", `${name}.json`), test, PIPELINE_PACKETS);
    return { peer: perSecond(peer), ratio: ours / peer, least: 20 };
  });
}

export function pipelines() {
  if (!existsSync(CORPUS)) return { summary: "skipped, because ../shared/corpus is absent" };
  return inScratchFolder(async (folder) => {
    const engineRate = await warmEngine(folder);
    const figures = [];
    for (const [name, home] of Object.entries(PIPELINES)) {
      const test = path.join(CORPUS, "recorded/apps", home, `${name}.stf`);
      figures.push(await pipelineFigure(name, test, engineRate));
    }
    return figures;
  });
}

export function moreEntries() {
  return inWorkload({}, (usualTest) =>
    inWorkload({ routes: 10 * USUAL.routes, rules: 10 * USUAL.rules }, async (largeTest, folder) => {
      const engineRate = await warmEngine(folder);
      const [usual, large] = inTurns(
        () => engineRate(usualTest, USUAL.packets),
        () => engineRate(largeTest, USUAL.packets),
      );
      const summary = `10 times the routes and rules ${perSecond(large)}, the usual ones ${perSecond(usual)}`;
      return { summary, ratio: large / usual, least: 0.5 };
    }),
  );
}
