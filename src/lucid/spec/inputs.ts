import type { Diagnostic } from "../../base/diagnostics.js";
import { didYouMean } from "../../base/suggest.js";
import type { Program } from "../program.js";
import { isGlobal } from "../types.js";
import type { Bits, EventValue } from "../values.js";
import { readCommand, type Command } from "./commands.js";
import { decodeBytes, decodeFlat } from "./decode.js";
import { parseEndpoint, type Endpoint } from "./endpoint.js";
import type { JsonNode } from "./json-node.js";

/** An entry of a specification's "events". */
export interface Input {
  readonly time: number;
  readonly locations: readonly Endpoint[];
  readonly content: EventValue | Bits | Command;
  readonly node: JsonNode;
}

export interface InputSetting {
  readonly program: Program;
  readonly switchCount: number;
  /** The time between an input and the next one, if that has no timestamp. */
  readonly gap: number;
  readonly warnings: Diagnostic[];
}

const LATEST_TIME = 2 ** 52;

function readEvent(node: JsonNode, { eventsByName }: Program): EventValue {
  const named = node.required("name");
  const name = named.text();
  const definition =
    eventsByName.get(name) ??
    named.fail(`the program has no event '${name}'`, didYouMean(name, eventsByName.keys()));
  if (definition.parameters.some(isGlobal))
    named.fail(`'${name}' takes a global, so only the program can generate it`);
  const args = decodeFlat(node.required("args"), definition.parameters);
  return { kind: "event", definition, args, sizes: new Map(), delay: 0 };
}

function readContent(node: JsonNode, { program, warnings }: InputSetting): Input["content"] {
  const typed = node.optional("type");
  const type = typed?.text() ?? "event";
  node.warnOfOthers(
    ["type", "timestamp", "locations", ...(type === "packet" ? ["bytes"] : ["name", "args"])],
    warnings,
  );
  if (type === "event") return readEvent(node, program);
  if (type === "packet") return decodeBytes(node.required("bytes"));
  if (type === "command") return readCommand(node, program, warnings);
  return (typed ?? node).fail(`expected "event", "packet" or "command"`);
}

function readLocation(node: JsonNode, switchCount: number): Endpoint {
  if (typeof node.value === "string") return parseEndpoint(node.value, node, switchCount);
  return { switch: node.between(0, switchCount - 1), port: 0 };
}

export function readInputs(nodes: readonly JsonNode[], setting: InputSetting): Input[] {
  let next = 0;
  return nodes.map((node) => {
    const time = node.optional("timestamp")?.between(0, LATEST_TIME) ?? next;
    next = time + setting.gap;
    const listed = node.optional("locations")?.items();
    const locations = listed?.map((item) => readLocation(item, setting.switchCount)) ?? [
      { switch: 0, port: 0 },
    ];
    return { time, locations, content: readContent(node, setting), node };
  });
}
