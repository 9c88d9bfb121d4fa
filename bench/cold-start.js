// Small commands in a new process, against a Node that does nothing.
import { existsSync } from "node:fs";
import path from "node:path";
import { LAUNCHER, median, milliseconds, ROOT, timeNode } from "./measure.js";

const ROUNDS = 21;
const PINS = path.join(ROOT, "../shared/corpus/recorded/apps/pins/pins_middleblock.p4");

function compare(what, args, target, env) {
  const [bare, cached, uncached] = [[], [], []];
  // In turns, so that a busy moment of the machine slows all three.
  for (let round = 0; round < ROUNDS; round++) {
    bare.push(timeNode(["-e", "0"], env));
    cached.push(timeNode([LAUNCHER, ...args], env));
    uncached.push(timeNode([LAUNCHER, ...args], { ...env, STF_NO_CODE_CACHE: "1" }));
  }
  const [peer, ours, without] = [bare, cached, uncached].map(median);
  const withoutCache = `without the code cache ${milliseconds(without)}, ratio ${(without / peer).toFixed(2)}`;
  return {
    summary: `${what} ${milliseconds(ours)}, node -e 0 ${milliseconds(peer)}; ${withoutCache}`,
    ratio: ours / peer,
    target,
  };
}

/** Node reads extra certificates at every start, which flatters the ratio. So it is also taken without them. */
function measure(what, args, target) {
  const { NODE_EXTRA_CA_CERTS: certificates, ...plain } = process.env;
  const figures = [compare(what, args, target, plain)];
  if (certificates) figures.push(compare(`${what}, with NODE_EXTRA_CA_CERTS`, args, target, process.env));
  return figures;
}

export function coldStart() {
  return measure("stf run stf/router.stf", ["run", path.join(ROOT, "stf/router.stf")], 2);
}

export function coldCheck() {
  if (!existsSync(PINS)) return { summary: "skipped, because ../shared/corpus is absent" };
  return measure("stf check pins_middleblock.p4", ["check", PINS], 7);
}
