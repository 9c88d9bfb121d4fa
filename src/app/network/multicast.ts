import { Refusal, refuse } from "../../base/diagnostics.js";
import type { SourceFile, Span } from "../../base/source.js";
import { parseWholeNumber } from "../../control/literals.js";
import { at } from "../../script/problems.js";
import type { Layout } from "./layout.js";

const MOST_GROUPS = 0xffff;

export interface MulticastGroup {
  readonly group: number;
  readonly ports: readonly number[];
  readonly span: Span;
}

function portOf(
  member: string,
  node: string,
  { hosts }: Layout,
  parsePort: (text: string) => number,
): number {
  if (/^\d+$/.test(member)) return parsePort(member);
  const host =
    hosts.get(member) ??
    [...hosts.values()].find(({ interfaces }) => interfaces.some(({ address }) => address === member));
  if (host === undefined) throw new Refusal(`'${member}' is neither a port, a host, nor a host's address`);
  const found = host.interfaces.find((one) => one.switch === node);
  if (found === undefined) throw new Refusal(`${host.name} has no link to ${node}`);
  return found.port;
}

/** Reads lines such as "1: 10.0.1.101 2 h3", each a group of one switch with its ports, addresses and hosts. */
export function readMulticastGroups(
  source: SourceFile,
  node: string,
  layout: Layout,
  parsePort: (text: string) => number,
): MulticastGroup[] {
  return source.text.split("\n").flatMap((whole, index) => {
    const text = whole.replace(/#.*/, "").trimEnd();
    if (text === "") return [];
    const span = { source, line: index + 1, column: 1, length: text.length };
    const [head, number = ""] =
      /^\s*(\d+)\s*:/.exec(text) ?? refuse(span, "this is no multicast group", "write such as 1: 2 h3");
    const ports = [...text.slice(head.length).matchAll(/\S+/g)].map(({ 0: member, index: start }) => {
      const place = { ...span, column: head.length + start + 1, length: member.length };
      return at(place, () => portOf(member, node, layout, parsePort));
    });
    return [{ group: at(span, () => parseWholeNumber(number, "multicast group", MOST_GROUPS)), ports, span }];
  });
}
