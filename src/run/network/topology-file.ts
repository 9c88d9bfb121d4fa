// The topology.json of the P4 tutorials.
import { existsSync } from "node:fs";
import path from "node:path";
import { Refusal, refuse } from "../../base/diagnostics.js";
import { readSource, resolveFrom } from "../../base/files.js";
import { JsonPositions, parseJson } from "../../base/json.js";
import type { Span } from "../../base/source.js";
import { didYouMean } from "../../base/suggest.js";
import { afterCommand } from "../../network/host-commands.js";
import type { Endpoint, HostSpec, LinkSpec } from "../../network/topology.js";
import { parseDuration } from "../../script/duration.js";
import { at, interpret } from "../../script/problems.js";
import type { Word } from "../../script/syntax.js";

type Json = Readonly<Record<string, unknown>>;

export interface FileSwitch {
  readonly name: string;
  readonly program?: Word;
  readonly commands?: Word;
  readonly entries?: Word;
  readonly span: Span;
}

export interface TopologyFile {
  readonly switches: readonly FileSwitch[];
  readonly hosts: readonly { readonly host: HostSpec; readonly span: Span }[];
  readonly links: readonly (LinkSpec & { readonly span: Span; readonly hasBandwidth: boolean })[];
}

/** Any port with no link can serve as the CPU's, and no packet ever waits in a queue. */
const SWITCH_KEYS = ["program", "cli_input", "runtime_json", "cpu_port", "priority_queues"];

function parseEnd(text: string): Endpoint {
  const [, node, port] = /^(.+)-p(\d{1,10})$/.exec(text) ?? [];
  return node === undefined ? { node: text } : { node, port: Number(port) };
}

/** A number is in milliseconds. Text goes to `tc`, which takes a bare number for microseconds. */
function parseLatency(latency: unknown): number {
  if (typeof latency === "number") return parseDuration(`${latency}ms`);
  if (typeof latency !== "string") throw new Refusal('a latency is a number, or text such as "5ms"');
  return parseDuration(/^\d+$/.test(latency) ? `${latency}us` : latency);
}

class TopologyReader {
  private readonly root: unknown;
  private readonly positions: JsonPositions;

  constructor(
    private readonly file: string,
    namedAt: Span | undefined,
  ) {
    const source = readSource(file, namedAt);
    this.root = parseJson(source);
    this.positions = new JsonPositions(source, this.root);
  }

  read(): TopologyFile {
    const root = this.object(this.root, this.positions.inJson(this.root), ["hosts", "switches", "links"]);
    const hosts = this.object(root.hosts, this.positions.inJson(root, "hosts"));
    const switches = this.object(root.switches, this.positions.inJson(root, "switches"));
    const links = this.array(root, "links");
    return {
      switches: Object.keys(switches).map((name) => this.readSwitch(switches, name)),
      hosts: Object.keys(hosts).map((name) => this.readHost(hosts, name)),
      links: links.map((_, index) => this.readLink(links, index)),
    };
  }

  private object(value: unknown, span: Span, keys?: readonly string[]): Json {
    if (typeof value !== "object" || value === null || Array.isArray(value)) {
      refuse(
        span,
        "expected an object here",
        `a topology has the objects "hosts" and "switches", and "links"`,
      );
    }
    const unknown = keys && Object.keys(value).find((key) => !keys.includes(key));
    if (unknown !== undefined) {
      const hint = didYouMean(unknown, keys ?? []) ?? `the keys here are ${keys?.join(", ")}`;
      refuse(this.positions.inJson(value, unknown), `unknown key '${unknown}'`, hint);
    }
    return value as Json;
  }

  private array(owner: object, key: string | number): unknown[] {
    const value = (owner as Json)[key];
    if (Array.isArray(value)) return value;
    return refuse(this.positions.inJson(owner, key), `expected an array for '${key}'`);
  }

  private word(owner: object, key: string | number, what = `'${key}'`): Word {
    const text = (owner as Json)[key];
    const span = this.positions.inJson(owner, key);
    return typeof text === "string" ? { text, span } : refuse(span, `expected a string for ${what}`);
  }

  /** The tutorials write paths from the exercise's folder, which is the file's own or the one above. */
  private locate(written: string): string | undefined {
    const candidates = [written, path.join("..", written)];
    return candidates.find((candidate) => existsSync(resolveFrom(this.file, candidate)));
  }

  private pathAt(owner: Json, key: string): Word | undefined {
    if (owner[key] === undefined) return undefined;
    const { text, span } = this.word(owner, key);
    // The source goes before what an earlier `make` may have left of it.
    const built = key === "program" ? /^build\/(.+)\.json$/.exec(text)?.[1] : undefined;
    const source = built === undefined ? undefined : this.locate(`${built}.p4`);
    return { text: source ?? this.locate(text) ?? text, span };
  }

  private readSwitch(switches: Json, name: string): FileSwitch {
    const span = this.positions.inJson(switches, name);
    const settings = this.object(switches[name], span, SWITCH_KEYS);
    const [program, commands, entries] = ["program", "cli_input", "runtime_json"].map((key) =>
      this.pathAt(settings, key),
    );
    return { name, program, commands, entries, span };
  }

  private readHost(hosts: Json, name: string): TopologyFile["hosts"][number] {
    const span = this.positions.inJson(hosts, name);
    const settings = this.object(hosts[name], span, ["ip", "mac", "commands"]);
    const ip = this.word(settings, "ip").text;
    // Mininet's own prefix length is 8.
    let host: HostSpec = {
      name,
      ip: ip.includes("/") ? ip : `${ip}/8`,
      mac: this.word(settings, "mac").text,
    };
    const commands = settings.commands === undefined ? [] : this.array(settings, "commands");
    for (const index of commands.keys()) {
      host = interpret(this.word(commands, index, "a command"), (text) => afterCommand(host, text));
    }
    return { host, span };
  }

  private readLink(links: readonly unknown[], index: number): TopologyFile["links"][number] {
    const span = this.positions.inJson(links, index);
    const link = links[index];
    if (!Array.isArray(link) || link.length < 2 || link.length > 4) {
      refuse(
        span,
        "a link has two ends, and then may have a latency and a bandwidth",
        'such as ["h1", "s1-p1"]',
      );
    }
    const endAt = (side: number) => parseEnd(this.word(link, side, "the end of a link").text);
    const latency = at(this.positions.inJson(link, 2), () => parseLatency(link[2] ?? 0));
    return { ends: [endAt(0), endAt(1)], latency, hasBandwidth: Boolean(link[3]), span };
  }
}

export function readTopologyFile(file: string, namedAt?: Span): TopologyFile {
  return new TopologyReader(file, namedAt).read();
}
