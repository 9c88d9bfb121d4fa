import type { Pipeline } from "../../arch/architecture.js";
import { Refusal, refuse } from "../../base/diagnostics.js";
import { readSource } from "../../base/files.js";
import type { Span } from "../../base/source.js";
import { parseAddress, parseMac, parsePrefix } from "../../network/addresses.js";
import { withGateway } from "../../network/host-commands.js";
import {
  endpointName,
  parseEndpoint,
  Topology,
  type Endpoint,
  type HostSpec,
} from "../../network/topology.js";
import { parseDuration } from "../../script/duration.js";
import type { NetworkScope } from "../../script/network-scope.js";
import { at } from "../../script/problems.js";
import { parseScript } from "../../script/read-script.js";
import type { Resolution } from "../../script/resolution.js";
import { programScopeOf, type ProgramScope } from "../../script/resolve-script.js";
import type { Declaration } from "../../script/statements/network-declarations.js";
import type { Statement, StatementOf, Word } from "../../script/syntax.js";
import { pathOf } from "../../script/words.js";
import type { ProgramChoice } from "../choose-program.js";
import { readTopologyFile } from "./topology-file.js";

/** Without a choice, it gives the test's own program. */
export type LoadPipeline = (choice: ProgramChoice | undefined) => Pipeline;

/** The network of one STF file, as its statements build it up. */
export class DeclaredNetwork implements NetworkScope {
  current: string | undefined;
  readonly topology = new Topology();
  readonly pipelines = new Map<string, Pipeline>();
  /** Where each node, and the link at each end, is declared. */
  readonly spans = new Map<string, Span>();
  private readonly scopes = new Map<Pipeline, ProgramScope>();
  /** The ports that statements have taken to have no link. */
  private readonly openPorts = new Set<string>();
  private pingsAll = false;

  /** The files that are read are added to `inputs`. */
  constructor(
    private readonly load: LoadPipeline,
    private readonly inputs: Set<string>,
  ) {}

  get hosts(): string[] {
    this.pingsAll = true;
    return [...this.topology.hosts.keys()];
  }

  get hasLatency(): boolean {
    return this.topology.links.some(({ latency }) => latency > 0);
  }

  /** The names of the program that the current switch runs. */
  get scope(): ProgramScope {
    if (this.current !== undefined) return this.scopeOf(this.current);
    const [example = "s1"] = this.topology.switches;
    throw new Refusal("in a network, this statement needs a switch", `put it in a block 'on ${example} {'`);
  }

  checkSwitch(name: string): void {
    this.topology.checkSwitch(name);
  }

  checkLinkAt(end: string): void {
    this.topology.linkAt(parseEndpoint(end));
  }

  portOf(place: string): number {
    if (/^\d+$/.test(place)) {
      throw new Refusal("in a network, a port number alone says too little", "name a host, or such as s1:2");
    }
    const end = parseEndpoint(place);
    this.checkEndpoint(end);
    const peer = this.topology.peerOf(end);
    if (end.port === undefined && peer === undefined) throw new Refusal(`${place} has no link`);
    if (end.port !== undefined && peer !== undefined) {
      const hint = "packets enter and leave a network at hosts, and at ports with no link";
      throw new Refusal(`${place} has a link, to ${endpointName(peer)}`, hint);
    }
    this.openPorts.add(endpointName(end));
    return this.topology.terminals.numberOf(end);
  }

  ping(from: string, to: string): ReturnType<NetworkScope["ping"]> {
    const { topology } = this;
    // Or `no_ping` would hold because of a slip in the topology.
    for (const host of /^\d/.test(to) ? [from] : [from, to])
      topology.linkAt({ node: topology.host(host).name });
    const address = topology.addressOf(to);
    if (address === topology.addressOf(from)) throw new Refusal(`${from} would ping its own address`);
    const bytes = Buffer.allocUnsafe(4);
    bytes.writeUInt32BE(address);
    return { port: topology.terminals.numberOf({ node: from, pings: true }), bytes };
  }

  declare(declaration: Declaration, resolution: Resolution): void {
    const { span } = declaration;
    if (resolution.isTest || this.current !== undefined) {
      refuse(span, "the network is the same for all tests of a file", "declare it outside 'test' and 'on'");
    }
    const expand = (word: Word) => resolution.file.constants.expand(word).text;
    switch (declaration.kind) {
      case "switch": {
        const { name, program } = declaration;
        return this.addSwitch(expand(name), program && { path: pathOf(program), span: program.span }, span);
      }
      case "host":
        return this.declareHost(declaration, resolution);
      case "link": {
        const { from, to, latency } = declaration;
        const ends = [resolution.value(from, parseEndpoint), resolution.value(to, parseEndpoint)] as const;
        return this.addLink(ends, latency === undefined ? 0 : resolution.value(latency, parseDuration), span);
      }
      case "topology":
        return this.declareFile(declaration.path, resolution);
    }
  }

  private scopeOf(name: string): ProgramScope {
    const pipeline = this.pipelines.get(name);
    if (pipeline === undefined) throw new Refusal(`the program of ${name} could not be loaded`);
    const scope = this.scopes.get(pipeline) ?? programScopeOf(pipeline);
    this.scopes.set(pipeline, scope);
    return scope;
  }

  private checkEndpoint(end: Endpoint): void {
    this.topology.checkEndpoint(end);
    if (end.port !== undefined) this.scopeOf(end.node).catalog.parsePort(`${end.port}`);
  }

  private addSwitch(name: string, program: ProgramChoice | undefined, span: Span): void {
    at(span, () => this.topology.addSwitch(name));
    this.spans.set(name, span);
    this.pipelines.set(name, this.load(program));
  }

  private addHost(host: HostSpec, span: Span): void {
    if (this.pingsAll) refuse(span, "a 'pingall' above would leave this host out", "declare the hosts first");
    if (/^drop$/i.test(host.name)) refuse(span, "'expect drop' has a meaning, so no host can have that name");
    at(span, () => this.topology.addHost(host));
    this.spans.set(host.name, span);
  }

  private addLink(ends: readonly [Endpoint, Endpoint], latency: number, span: Span): void {
    at(span, () => {
      for (const end of ends) {
        this.checkEndpoint(end);
        if (end.port !== undefined && this.openPorts.has(endpointName(end))) {
          throw new Refusal(`a statement above takes ${endpointName(end)} to have no link`);
        }
      }
      this.topology.addLink(...ends, latency);
    });
    for (const end of ends) this.spans.set(endpointName(end), span);
  }

  private declareHost(declaration: StatementOf<"host">, resolution: Resolution): void {
    const checked = (word: Word, check: (text: string) => unknown) =>
      resolution.value(word, (text) => {
        check(text);
        return text;
      });
    const { name, ip, mac, gateway, gatewayMac, span } = declaration;
    const via = gateway && checked(gateway, parseAddress);
    const host = {
      name: resolution.file.constants.expand(name).text,
      ip: checked(ip, parsePrefix),
      mac: checked(mac, parseMac),
    };
    this.addHost(withGateway(host, via, gatewayMac && checked(gatewayMac, parseMac)), span);
  }

  private declareFile(word: Word, resolution: Resolution): void {
    this.inputs.add(pathOf(word));
    const { switches, hosts, links } = readTopologyFile(pathOf(word), word.span);
    for (const { name, program, span } of switches) {
      // A `switch` line above has chosen another program for it.
      if (this.topology.switches.has(name)) continue;
      this.addSwitch(name, program && { path: pathOf(program), span: program.span }, span);
    }
    for (const { host, span } of hosts) this.addHost(host, span);
    for (const { ends, latency, hasBandwidth, span } of links) {
      this.addLink(ends, latency, span);
      if (hasBandwidth)
        resolution.problems.warn(span, "a link's bandwidth has no effect: no packet is queued");
    }
    for (const { name, commands, entries, span } of switches) {
      const statements = commands === undefined ? [] : [...this.readCommands(commands)];
      if (entries !== undefined) {
        this.inputs.add(pathOf(entries));
        statements.push({ kind: "includeEntries", path: entries, span: entries.span });
      }
      resolution.onSwitch(name, span, () => resolution.resolveBlock(statements));
    }
  }

  private readCommands(word: Word): readonly Statement[] {
    this.inputs.add(pathOf(word));
    const { statements, files } = parseScript(readSource(pathOf(word), word.span));
    for (const file of files) this.inputs.add(file);
    return statements;
  }
}
