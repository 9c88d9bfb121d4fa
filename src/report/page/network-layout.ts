import type { PageNetwork } from "../page-data.js";

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Layout {
  readonly points: ReadonlyMap<string, Point>;
  readonly width: number;
  readonly height: number;
}

const ROW_HEIGHT = 96;
const MARGIN = 24;
/** Links may arch over the top row. */
const HEADROOM = 44;
const NARROWEST = 480;

/** "s1" of "s1:2". */
export function nodeOf(end: string): string {
  return end.replace(/:.*/, "");
}

function neighboursIn({ switches, hosts, links }: PageNetwork): Map<string, string[]> {
  const neighbours = new Map([...hosts, ...switches].map((name): [string, string[]] => [name, []]));
  for (const { from, to } of links) {
    neighbours.get(nodeOf(from))?.push(nodeOf(to));
    neighbours.get(nodeOf(to))?.push(nodeOf(from));
  }
  return neighbours;
}

/** The hosts first, and then the switches by their distance from a host. */
function rowsOf({ switches, hosts }: PageNetwork, neighbours: ReadonlyMap<string, string[]>): string[][] {
  const rank = (host: string) => switches.indexOf(neighbours.get(host)?.[0] ?? "");
  const rows = hosts.length > 0 ? [hosts.toSorted((a, b) => rank(a) - rank(b))] : [];
  const left = new Set(switches);
  while (left.size > 0) {
    const reached = new Set(rows.at(-1)?.flatMap((name) => neighbours.get(name) ?? []));
    const next = [...reached].filter((name) => left.has(name));
    // A part that no host reaches starts from its first switch.
    const row = next.length > 0 ? next : [...left].slice(0, 1);
    for (const name of row) left.delete(name);
    rows.push(row);
  }
  return rows;
}

/** Rows from the bottom up, each spread over the whole width. `spacing` is the least room for a node. */
export function layOutNetwork(network: PageNetwork, spacing: number): Layout {
  const rows = rowsOf(network, neighboursIn(network));
  const width = Math.max(NARROWEST, ...rows.map(({ length }) => length * spacing));
  const height = (rows.length - 1) * ROW_HEIGHT + 2 * MARGIN + HEADROOM;
  const points = new Map<string, Point>();
  rows.forEach((row, level) => {
    const y = height - MARGIN - level * ROW_HEIGHT;
    row.forEach((name, index) => points.set(name, { x: ((index + 0.5) * width) / row.length, y }));
  });
  return { points, width, height };
}
