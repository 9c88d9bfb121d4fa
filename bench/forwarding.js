// The whole of `stf run` on the router's workload: at its usual size, with more packets, and with more routes.
import { median, milliseconds, timeStf, weighStf } from "./measure.js";
import { againstSimpleSwitch, rateOnWorkload } from "./simple-switch.js";
import { inWorkload, USUAL } from "./workload.js";

const ROUNDS = 5;
const MILLION = 1_000_000;

/** The median time and the highest peak of memory of a test that must pass. */
function weighPassing(test, rounds) {
  const runs = Array.from({ length: rounds }, () => weighStf("run", test));
  const failed = runs.find(({ status }) => status !== 0);
  if (failed !== undefined) throw new Error(`stf run ${test} failed: ${failed.lastLine}`);
  return {
    seconds: median(runs.map(({ seconds }) => seconds)),
    megabytes: Math.max(...runs.map(({ megabytes }) => megabytes)),
  };
}

function memoryFigure(megabytes, limit) {
  return { summary: `peak memory ${megabytes} MB, limit ${limit} MB`, ratio: megabytes / limit, target: 1 };
}

/** Against the time that simple_switch needs only to forward the packets. */
export function forwarding() {
  return inWorkload({}, (test, folder) => {
    const ours = median(Array.from({ length: ROUNDS }, () => timeStf("run", test)));
    return againstSimpleSwitch(`stf run on ${USUAL.packets} packets ${milliseconds(ours)}`, () => {
      const peer = USUAL.packets / rateOnWorkload(folder);
      return { peer: milliseconds(peer), ratio: ours / peer, target: 0.1 };
    });
  });
}

export function morePackets() {
  const packets = 10 * USUAL.packets;
  return inWorkload({}, (usualTest) =>
    inWorkload({ packets }, (largeTest) => {
      const [usual, large] = [usualTest, largeTest].map((test) => weighPassing(test, 3));
      const summary = `${packets} packets ${milliseconds(large.seconds)}, a tenth of them ${milliseconds(usual.seconds)}`;
      return [
        { summary, ratio: large.seconds / usual.seconds, target: 10 },
        memoryFigure(large.megabytes, 300),
      ];
    }),
  );
}

/** The few packets show that the routes are in place. */
export function millionRoutes() {
  const limit = 10;
  return inWorkload({ routes: MILLION, packets: 1000 }, (test) => {
    const { seconds, megabytes } = weighPassing(test, 3);
    const summary = `stf run with ${MILLION} routes ${milliseconds(seconds)}, limit ${limit} s`;
    return [{ summary, ratio: seconds / limit, target: 1 }, memoryFigure(megabytes, 1000)];
  });
}
