// The `links` of a `multiswitch` target: which nodes there are, how they are numbered, and the ways between them.
import { refuse } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import type { Span } from "../../base/source.js";
import { didYouMean } from "../../base/suggest.js";
import { parseDuration } from "../../script/duration.js";
import { at } from "../../script/problems.js";
import type { Word } from "../../script/syntax.js";
import type { Setting } from "../package/setting.js";
import type { Session } from "../session.js";

/** Each has a byte of the addresses. */
const MOST_NODES = 255;

export interface Link {
  readonly ends: readonly [string, string];
  /** In microseconds. */
  readonly latency: number;
  readonly span: Span;
}

function withParameters(text: string, parameters: ReadonlyMap<string, string>): string {
  return text.replace(/\$\{(\w+)\}|\$(\w+)/g, (whole, braced?: string, bare?: string) => {
    return parameters.get(braced ?? bare ?? "") ?? whole;
  });
}

/** A number is in milliseconds. */
function latencyOf(setting: Setting, parameters: ReadonlyMap<string, string>): number {
  if (typeof setting.value !== "string") return Math.round(setting.amount() * 1000);
  const text = withParameters(setting.value, parameters).trim();
  return text === "0" ? 0 : at(setting.span, () => parseDuration(text.replace(/secs?$/, "s")));
}

export class Wiring {
  /** In the order of their names, as p4app numbers them: h10 comes before h2. */
  readonly hosts: string[] = [];
  readonly switches: string[] = [];
  readonly links: Link[] = [];
  private readonly distances = new Map<string, ReadonlyMap<string, number>>();

  constructor(settings: Setting, parameters: ReadonlyMap<string, string>, session: Session) {
    const hosts = settings.get("hosts")?.members() ?? new Map<string, Setting>();
    const switches = settings.get("switches")?.members() ?? new Map<string, Setting>();
    const list = settings.require("links");
    const isHost = ({ text, span }: Word) => {
      if (hosts.has(text) || switches.has(text)) return hosts.has(text);
      if (/^[hs]/.test(text)) return text.startsWith("h");
      const hint = "begin its name with h or s, or list it in 'hosts' or 'switches'";
      return refuse(span, `'${text}' is neither a host nor a switch`, hint);
    };
    for (const item of list.list()) {
      const [one, other, latency, extra] = item.list();
      if (one === undefined || other === undefined || extra !== undefined) {
        return item.refuse(
          "a link has two names, and perhaps a latency",
          'write such as ["h1", "s1", "5ms"]',
        );
      }
      const ends = [one.word(), other.word()] as const;
      if (ends.every(isHost)) item.refuse("a host can be linked only to a switch");
      for (const end of ends) this.addNode(end, isHost(end) ? this.hosts : this.switches);
      const own = hosts.get(ends.find(isHost)?.text ?? "")?.get("latency");
      if (typeof own?.value === "number" && own.value > 0) {
        const message = `this is ${own.value}ms, as p4app takes it, though its manual speaks of seconds`;
        session.warn(own.span, message, 'write the unit, as in "50ms" or "1s"');
      }
      const setting = own ?? latency;
      this.addLink({
        ends: [ends[0].text, ends[1].text],
        latency: setting === undefined ? 0 : latencyOf(setting, parameters),
        span: item.span,
      });
    }
    if (this.links.length === 0) list.refuse("the target has no link");
    this.hosts.sort();
    this.switches.sort();
    for (const [described, linked] of [
      [hosts, this.hosts],
      [switches, this.switches],
    ] as const) {
      for (const [name, setting] of described) {
        if (!linked.includes(name)) setting.refuse(`no link leads to '${name}'`, didYouMean(name, linked));
      }
    }
  }

  /** In the order of the links. */
  neighboursOf(node: string): { readonly name: string; readonly link: Link }[] {
    return this.links
      .filter(({ ends }) => ends.includes(node))
      .map((link) => ({ name: link.ends[link.ends[0] === node ? 1 : 0], link }));
  }

  /** A switch's ports count from 1: first its hosts by name, then other switches in the order of the links. */
  portOf(node: string, neighbour: string): number {
    const names = this.neighboursOf(node).map(({ name }) => name);
    const hosts = this.hosts.filter((name) => names.includes(name));
    return [...hosts, ...names.filter((name) => !hosts.includes(name))].indexOf(neighbour) + 1;
  }

  /** How many links lie between two switches. Hosts do not forward. */
  distance(from: string, to: string): number {
    let distances = this.distances.get(to);
    if (distances === undefined) this.distances.set(to, (distances = this.distancesTo(to)));
    return distances.get(from) ?? Infinity;
  }

  /** Of the switches that are one link nearer, the one whose link is listed first. */
  nextHop(from: string, to: string): string | undefined {
    const distance = this.distance(from, to);
    if (distance === Infinity) return undefined;
    return this.neighboursOf(from).find(({ name }) => this.distance(name, to) === distance - 1)?.name;
  }

  private distancesTo(goal: string): Map<string, number> {
    const distances = new Map([[goal, 0]]);
    for (const node of distances.keys()) {
      for (const { name } of this.neighboursOf(node)) {
        if (distances.has(name) || !this.switches.includes(name)) continue;
        distances.set(name, present(distances.get(node)) + 1);
      }
    }
    return distances;
  }

  private addNode({ text, span }: Word, nodes: string[]): void {
    if (nodes.includes(text)) return;
    if (nodes.push(text) > MOST_NODES) {
      refuse(span, `p4app's addresses allow at most ${MOST_NODES} hosts and ${MOST_NODES} switches`);
    }
  }

  private addLink(link: Link): void {
    const [one, other] = link.ends;
    if (one === other) refuse(link.span, "a link needs two different ends");
    if (this.neighboursOf(one).some(({ name }) => name === other)) {
      refuse(link.span, `${one} and ${other} have a link already`);
    }
    this.links.push(link);
  }
}
