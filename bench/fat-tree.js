import { writeFileSync } from "node:fs";
import path from "node:path";
import { inScratchFolder, median, milliseconds, ROOT, timeStf } from "./measure.js";

/** Switches of 8 ports make 8 pods, with 80 switches and 128 hosts in all. */
const PORTS = 8;
const HALF = PORTS / 2;
const LIMIT_SECONDS = 5;
const ROUNDS = 3;

const upTo = (count) => Array.from({ length: count }, (_, index) => index);
const route = (prefix, port) => `  add routes ipv4.dst:${prefix} to_router(port:${port})`;
const block = (name, lines) => [`on ${name} {`, ...lines, "}"];

/** Ports 0 to 3 lead down and 4 to 7 up. The way up depends on the destination, so that all links are used. */
function podLines(pod) {
  const others = upTo(PORTS).filter((other) => other !== pod);
  const switches = upTo(HALF).flatMap((n) => [`switch edge${pod}_${n}`, `switch agg${pod}_${n}`]);
  const rest = upTo(HALF).flatMap((n) => {
    const [edge, agg] = [`edge${pod}_${n}`, `agg${pod}_${n}`];
    const hosts = upTo(HALF).map((port) => ({
      name: `h${pod}_${n}_${port}`,
      port,
      ip: `10.${pod}.${n}.${port + 2}`,
      mac: `08:00:00:0${pod}:0${n}:0${port}`,
    }));
    return [
      ...hosts.map(
        ({ name, ip, mac }) => `host ${name} ${ip}/32 ${mac} via 10.${pod}.${n}.1 08:00:00:00:ff:ff`,
      ),
      ...hosts.map(({ name, port }) => `link ${name} ${edge}:${port} 1us`),
      ...upTo(HALF).map((up) => `link ${edge}:${HALF + up} agg${pod}_${up}:${n} 2us`),
      ...upTo(HALF).map((up) => `link ${agg}:${HALF + up} core${n}_${up}:${pod} 5us`),
      ...block(edge, [
        ...hosts.map(
          ({ ip, port, mac }) => `  add routes ipv4.dst:${ip}/32 to_host(port:${port}, mac:${mac})`,
        ),
        ...upTo(PORTS).map((other) => route(`10.${other}.0.0/16`, HALF + ((other + n) % HALF))),
      ]),
      ...block(agg, [
        ...upTo(HALF).map((down) => route(`10.${pod}.${down}.0/24`, down)),
        ...others.map((other) => route(`10.${other}.0.0/16`, HALF + ((other + pod) % HALF))),
      ]),
    ];
  });
  return [...switches, ...rest];
}

export function fatTreeTest() {
  const cores = upTo(HALF).flatMap((row) => upTo(HALF).map((column) => `core${row}_${column}`));
  return [
    `program ${JSON.stringify(path.join(ROOT, "stf/networks/gateway.p4"))}`,
    ...cores.map((core) => `switch ${core}`),
    ...block(
      cores.join(" "),
      upTo(PORTS).map((pod) => route(`10.${pod}.0.0/16`, pod)),
    ),
    ...upTo(PORTS).flatMap(podLines),
    "pingall\n",
  ].join("\n");
}

/** The whole of `stf run` on `pingall`. No peer runs this without root, so the ratio is to a fixed time. */
export function fatTree() {
  return inScratchFolder((folder) => {
    const file = path.join(folder, "fat-tree.stf");
    const text = fatTreeTest();
    writeFileSync(file, text);
    const [switches, hosts] = [/^switch /gm, /^host /gm].map((line) => text.match(line).length);
    const seconds = median(Array.from({ length: ROUNDS }, () => timeStf("run", file)));
    const what = `pingall on ${switches} switches and ${hosts} hosts (${hosts * (hosts - 1)} pings)`;
    return {
      summary: `${what} ${milliseconds(seconds)}, allowed ${milliseconds(LIMIT_SECONDS)}`,
      ratio: seconds / LIMIT_SECONDS,
      target: 1,
    };
  });
}
