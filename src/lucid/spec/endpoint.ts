import type { JsonNode } from "./json-node.js";

export interface Endpoint {
  readonly switch: number;
  readonly port: number;
}

export const LARGEST_PORT = 2 ** 32 - 1;

/** Reads "switch:port". A fault is reported at `node`. */
export function parseEndpoint(text: string, node: JsonNode, switchCount: number): Endpoint {
  const found = /^(\d+):(\d+)$/.exec(text) ?? node.fail(`expected "switch:port", found "${text}"`);
  const [id, port] = [Number(found[1]), Number(found[2])];
  if (id >= switchCount)
    node.fail(`there is no switch ${id}`, `"switches" is ${switchCount}, and they count from 0`);
  if (port > LARGEST_PORT) node.fail(`a port can be at most ${LARGEST_PORT}`);
  return { switch: id, port };
}
