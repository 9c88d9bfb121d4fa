import { addTo } from "../../base/collections.js";
import type { PageNetwork, PageStep, PageTest } from "../page-data.js";
import { printable } from "../printable.js";
import { element, type Content } from "./dom.js";
import { layOutNetwork, nodeOf, type Layout, type Point } from "./network-layout.js";

const SVG = "http://www.w3.org/2000/svg";
const CHARACTER_WIDTH = 7.5;
const NODE_HEIGHT = 26;
/** In a network with more nodes, those off the packet's way are dots, and their links show no ports. */
const MOST_LABELLED = 24;
const DOT_SPACING = 6.5;
const MOST_NUMBERS = 3;

type PageLink = PageNetwork["links"][number];

/** Where a packet went. */
interface Way {
  /** For each end of a link, the numbers of the hops that left by it. */
  readonly hops: Map<string, number[]>;
  /** A class for each node that it met. */
  readonly nodes: Map<string, "visited" | "dropped">;
}

function shape(
  tag: string,
  attributes: Record<string, string | number>,
  ...content: (Node | string)[]
): Element {
  const made = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...content.map((part) => (typeof part === "string" ? printable(part) : part)));
  return made;
}

function wayOf(steps: readonly PageStep[], start: string | undefined): Way {
  const way: Way = { hops: new Map(), nodes: new Map() };
  /** The node at which the packet is, at each depth of its copies. */
  const at: (string | undefined)[] = [start && nodeOf(start)];
  let count = 0;
  for (const { label, text, depth } of steps) {
    const here = at.slice(0, depth + 1).findLast((name) => name !== undefined);
    at.length = depth + 1;
    if ((label === "drop" || label === "fault") && here !== undefined) {
      // That one copy of many is dropped is how flooding works.
      way.nodes.set(here, depth === 0 ? "dropped" : (way.nodes.get(here) ?? "visited"));
    }
    if (label !== "link") continue;
    const [from = "", , to = ""] = text.split(" ");
    addTo(way.hops, from, ++count);
    for (const name of [nodeOf(from), nodeOf(to)]) way.nodes.set(name, way.nodes.get(name) ?? "visited");
    at[depth] = nodeOf(to);
  }
  return way;
}

/** A curve from one node to another, which `bend` moves aside. */
class Wire {
  private readonly control: Point;

  constructor(
    private readonly start: Point,
    private readonly end: Point,
    bend: number,
  ) {
    const middle = { x: (start.x + end.x) / 2, y: (start.y + end.y) / 2 };
    this.control =
      start.y === end.y ? { x: middle.x, y: middle.y - bend } : { x: middle.x + bend, y: middle.y };
  }

  get isFlat(): boolean {
    return Math.abs(this.start.x - this.end.x) > Math.abs(this.start.y - this.end.y);
  }

  get path(): string {
    const { start, control, end } = this;
    return `M${start.x} ${start.y}Q${control.x} ${control.y} ${end.x} ${end.y}`;
  }

  at(share: number): Point {
    const along = (axis: "x" | "y") =>
      (1 - share) ** 2 * this.start[axis] +
      2 * share * (1 - share) * this.control[axis] +
      share ** 2 * this.end[axis];
    return { x: along("x"), y: along("y") };
  }

  /** An arrowhead that points to the end, or with a `direction` of -1, to the start. */
  arrow(share: number, direction: 1 | -1): Element {
    const [tip, ahead] = [this.at(share), this.at(share + direction / 100)];
    const degrees = (Math.atan2(ahead.y - tip.y, ahead.x - tip.x) * 180) / Math.PI;
    const transform = `translate(${tip.x} ${tip.y}) rotate(${degrees})`;
    return shape("path", { class: "arrow", d: "M-5 -5L6 0L-5 5Z", transform });
  }
}

class Drawing {
  private readonly layout: Layout;
  private readonly nodeWidth: number;
  private readonly parallel = new Map<string, number>();

  constructor(
    private readonly network: PageNetwork,
    private readonly way: Way,
  ) {
    const names = [...network.hosts, ...network.switches];
    this.nodeWidth = names.reduce((most, { length }) => Math.max(most, length), 2) * CHARACTER_WIDTH + 16;
    this.layout = layOutNetwork(network, this.isSmall ? this.nodeWidth + 120 : DOT_SPACING);
  }

  draw(): Element {
    const { hosts, switches, links } = this.network;
    const { width, height } = this.layout;
    const isTaken = ({ from, to }: PageLink) => this.way.hops.has(from) || this.way.hops.has(to);
    const nodes = [
      ...hosts.flatMap((name) => this.node(name, "host")),
      ...switches.flatMap((name) => this.node(name, "switch")),
    ];
    // A name may stand at the very edge.
    const outerWidth = width + this.nodeWidth;
    return shape(
      "svg",
      {
        viewBox: `${-this.nodeWidth / 2} 0 ${outerWidth} ${height}`,
        width: outerWidth,
        height,
        role: "img",
        "aria-label": "The network",
      },
      ...[...links.filter((link) => !isTaken(link)), ...links.filter(isTaken)].flatMap((link) =>
        this.link(link),
      ),
      ...nodes.filter(({ tagName }) => tagName === "circle"),
      ...nodes.filter(({ tagName }) => tagName !== "circle"),
    );
  }

  private get isSmall(): boolean {
    return this.network.hosts.length + this.network.switches.length <= MOST_LABELLED;
  }

  private node(name: string, kind: "host" | "switch"): Element[] {
    const point = this.layout.points.get(name);
    if (point === undefined) return [];
    if (!this.isSmall && !this.way.nodes.has(name)) {
      return [
        shape("circle", { cx: point.x, cy: point.y, r: kind === "host" ? 2 : 4 }, shape("title", {}, name)),
      ];
    }
    const size = { width: this.nodeWidth, height: NODE_HEIGHT, rx: kind === "host" ? NODE_HEIGHT / 2 : 3 };
    const box = shape("rect", { x: point.x - size.width / 2, y: point.y - size.height / 2, ...size });
    const classes = `node ${this.way.nodes.get(name) ?? ""}`;
    return [shape("g", { class: classes }, box, shape("text", { ...point }, name))];
  }

  private wireOf({ from, to }: PageLink): Wire | undefined {
    const { points } = this.layout;
    const [start, end] = [points.get(nodeOf(from)), points.get(nodeOf(to))];
    if (start === undefined || end === undefined) return undefined;
    const pair = [nodeOf(from), nodeOf(to)].sort().join(" ");
    const earlier = this.parallel.get(pair) ?? 0;
    this.parallel.set(pair, earlier + 1);
    const isBetween = ({ x, y }: Point) => y === start.y && (x - start.x) * (x - end.x) < 0;
    const passesNode = start.y === end.y && [...points.values()].some(isBetween);
    return new Wire(start, end, (passesNode ? 80 : 0) + 36 * earlier);
  }

  private link(link: PageLink): Element[] {
    const wire = this.wireOf(link);
    if (wire === undefined) return [];
    const { from, to, microseconds } = link;
    const [forth = [], back = []] = [this.way.hops.get(from), this.way.hops.get(to)];
    const numbers = [...forth, ...back].sort((a, b) => a - b);
    const title = shape("title", {}, `${from} to ${to}, ${microseconds / 1000} ms`);
    const parts = [title, shape("path", { class: "wire", d: wire.path })];
    const label = (classes: string, share: number, text: string) =>
      parts.push(shape("text", { class: classes, ...wire.at(share) }, text));
    if (this.isSmall || numbers.length > 0) {
      label("port", 0.24, from.split(":")[1] ?? "");
      label("port", 0.76, to.split(":")[1] ?? "");
    }
    if (forth.length > 0) parts.push(wire.arrow(0.58, 1));
    if (back.length > 0) parts.push(wire.arrow(0.42, -1));
    const more = numbers.length > MOST_NUMBERS ? " ..." : "";
    if (numbers.length > 0)
      label(
        wire.isFlat ? "hop above" : "hop beside",
        0.5,
        numbers
          .slice(0, MOST_NUMBERS)
          .map((n) => `#${n}`)
          .join(" ") + more,
      );
    return [shape("g", { class: numbers.length > 0 ? "link taken" : "link" }, ...parts)];
  }
}

/** The network of a test, with the way that the steps of a packet tell. `start` is where the packet entered. */
export function networkView({ network }: PageTest, steps: readonly PageStep[], start?: string): Content {
  if (network === undefined) return undefined;
  return element("div", "network", new Drawing(network, wayOf(steps, start)).draw());
}
