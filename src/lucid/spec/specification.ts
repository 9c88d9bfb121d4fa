import { refuse, warningAt, type Diagnostic } from "../../base/diagnostics.js";
import { didYouMean } from "../../base/suggest.js";
import type { Program, TopValue } from "../program.js";
import type { Value } from "../values.js";
import { decodeLeaf } from "./decode.js";
import { readInputs, type Input } from "./inputs.js";
import { readJson, type JsonNode } from "./json-node.js";
import { LARGEST_PORT, parseEndpoint, type Endpoint } from "./endpoint.js";

export interface SwitchSetting {
  readonly id: number;
  readonly recirculationPort: number;
  /** Where each port leads. The recirculation port leads to itself. */
  readonly links: Map<number, Endpoint>;
  readonly externs: Map<TopValue, Value>;
}

/** Times are in nanoseconds. */
export interface Specification {
  readonly switches: readonly SwitchSetting[];
  readonly maxTime: number;
  readonly generateDelay: number;
  readonly randomDelayRange: number;
  /** Added for an event that stays on its switch. */
  readonly propagateDelay: number;
  readonly randomPropagateRange: number;
  /** In percent. */
  readonly dropChance: number;
  readonly seed?: bigint;
  readonly inputs: readonly Input[];
}

const KEYS = [
  "switches",
  "links",
  "recirculation_ports",
  "externs",
  "events",
  "max time",
  "default input gap",
  "generate delay",
  "random delay range",
  "propagate delay",
  "random propagate range",
  "drop chance",
  "random seed",
  "seed",
];

const MOST_SWITCHES = 1024;
const DEFAULT_RECIRCULATION_PORT = 196;
/** The most that Lucid's generator of random numbers can cover. */
const WIDEST_RANGE = 2 ** 30 - 1;

function readSwitches(root: JsonNode): SwitchSetting[] {
  const count = root.optional("switches")?.between(1, MOST_SWITCHES) ?? 1;
  const ports = root.optional("recirculation_ports")?.items(count, "port");
  return Array.from({ length: count }, (_, id) => {
    const port = ports?.[id]?.between(0, LARGEST_PORT) ?? DEFAULT_RECIRCULATION_PORT;
    return {
      id,
      recirculationPort: port,
      links: new Map([[port, { switch: id, port }]]),
      externs: new Map(),
    };
  });
}

function addLinks(links: JsonNode, switches: readonly SwitchSetting[]): void {
  if (links.value === "full mesh") {
    for (const from of switches) {
      for (const to of switches) if (to !== from) from.links.set(to.id, { switch: to.id, port: from.id });
    }
    return;
  }
  for (const [key, node] of links.members()) {
    const one = parseEndpoint(key, node, switches.length);
    const other = parseEndpoint(node.text(), node, switches.length);
    for (const [from, to] of [
      [one, other],
      [other, one],
    ] as const) {
      const ports = switches[from.switch]?.links;
      const old = ports?.get(from.port);
      if (old && (old.switch !== to.switch || old.port !== to.port)) {
        node.fail(`${from.switch}:${from.port} already leads to ${old.switch}:${old.port}`);
      }
      ports?.set(from.port, to);
    }
  }
}

function addExterns(root: JsonNode, program: Program, switches: readonly SwitchSetting[]): void {
  const externs = program.tops.filter(({ kind }) => kind === "extern");
  const names = externs.map(({ name }) => name);
  const given = root.optional("externs");
  for (const [name, node] of given?.members() ?? []) {
    if (!names.includes(name)) node.fail(`the program has no extern '${name}'`, didYouMean(name, names));
  }
  for (const extern of externs) {
    const hint = `give one for each switch under "externs" in the specification`;
    const list = given?.optional(extern.name) ?? refuse(extern.at, `'${extern.name}' has no value`, hint);
    for (const [id, node] of list.items(switches.length, "value").entries()) {
      switches[id]?.externs.set(extern, decodeLeaf(node, extern.type));
    }
  }
}

export function readSpecification(file: string, program: Program, warnings: Diagnostic[]): Specification {
  const root = readJson(file);
  root.optional("python file")?.fail("stf runs no Python", "write the extern functions in Lucid, with 'fun'");
  root.warnOfOthers(KEYS, warnings);
  const switches = readSwitches(root);
  const links = root.optional("links");
  if (links && switches.length > 1) addLinks(links, switches);
  else if (links) warnings.push(warningAt(links.at, `"links" has no effect with one switch`));
  addExterns(root, program, switches);

  // As in Lucid, a number that is too small counts as the least.
  const number = (key: string, otherwise: number, least: number, most = Infinity) =>
    Math.max(least, root.optional(key)?.between(-Infinity, most) ?? otherwise);
  const gap = number("default input gap", 1, 1);
  const events = root.optional("events")?.items() ?? [];
  return {
    switches,
    maxTime: number("max time", 10000, -1),
    generateDelay: number("generate delay", 600, 0),
    randomDelayRange: number("random delay range", 1, 1, WIDEST_RANGE),
    propagateDelay: number("propagate delay", 0, 0),
    randomPropagateRange: number("random propagate range", 1, 1, WIDEST_RANGE),
    dropChance: number("drop chance", 0, 0),
    seed: (root.optional("random seed") ?? root.optional("seed"))?.integer(),
    inputs: readInputs(events, { program, switchCount: switches.length, gap, warnings }),
  };
}
