import { setImmediate as turn } from "node:timers/promises";
import { Refusal } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import type { Span } from "../../base/source.js";
import { didYouMean } from "../../base/suggest.js";
import { commandNames, isCommand } from "../../control/bmv2-cli/commands.js";
import { endpointName, parseEndpoint } from "../../network/topology.js";
import { printDuration } from "../../script/duration.js";
import { printPacketLine } from "../../script/print-packet.js";
import { INTERRUPTED, noteStatus, type Command } from "../exec/command.js";
import { withAddresses } from "../exec/host-commands.js";
import type { RealHosts } from "../exec/real-hosts.js";
import type { Session } from "../session.js";
import type { Host, Layout } from "./layout.js";
import { Pinger } from "./pings.js";
import { sourceAt, type Testbed } from "./testbed.js";

const HELP = `pingall                 ping from each host to each other one
ping HOST HOST|ADDRESS  ping once
packet HOST DATA        send a packet from a host, or into SWITCH:PORT; DATA is as in STF
SWITCH COMMAND          give a switch a command of BMv2's CLI, such as: s1 table_dump ipv4_lpm
HOST COMMAND            run a shell command on a host (needs --exec)
link NODE NODE down|up  take a link down, or bring it up
net                     show the hosts and links
exit                    end, as the end of the input does`;

const WORDS = ["pingall", "ping", "packet", "link", "net", "help", "exit"];
const MOST_PROBLEMS_SHOWN = 10;
/** A ping as it is typed at Mininet's prompt. */
const HOST_PING = /^ping(?: +-c *([1-9]\d{0,3}))? +([^\s-]\S*)$/;

export function describeLayout({ topology, hosts }: Layout): string {
  const interfaces = [...hosts.values()].flatMap((host) => host.interfaces);
  const addresses = interfaces.map(({ spec }) => `host ${spec.name}  ${spec.ip}  ${spec.mac}`);
  const links = topology.links.map(({ ends, latency }) => {
    return `link ${ends.map(endpointName).join(" ")}${latency === 0 ? "" : `  ${printDuration(latency)}`}`;
  });
  return [...addresses, ...links].join("\n");
}

/** What can be typed at the prompt. A line that makes no sense throws a `Refusal` or an `InputError`. */
export class PromptCommands {
  private readonly pinger: Pinger;
  private running: Command | undefined;
  private isCancelled = false;

  constructor(
    private readonly layout: Layout,
    private readonly testbed: Testbed,
    private readonly realHosts: RealHosts | undefined,
    private readonly session: Session,
  ) {
    this.pinger = new Pinger(layout, testbed, realHosts);
  }

  /** What a line may begin with. */
  get firstWords(): string[] {
    return [...WORDS, ...this.layout.hosts.keys(), ...this.layout.topology.switches];
  }

  /** Ends the command that is at work. */
  cancel(): void {
    this.isCancelled = true;
    void this.running?.stop();
  }

  /** `span` is where the text stands, which has no blanks at its ends. */
  async execute(text: string, span: Span): Promise<void> {
    const { hosts, topology } = this.layout;
    const [first = "", ...args] = text.replace(/\s+#.*/, "").split(/\s+/);
    const rest = text.slice(first.length).trimStart();
    const restAt = { ...span, column: span.column + text.length - rest.length };
    const requireForm = (form: string) => {
      if (args.length !== form.split(" ").length - 1) throw new Refusal(`write: ${form}`);
      return args as [string, string, string];
    };
    this.isCancelled = false;
    switch (first) {
      case "help":
        return this.session.say(HELP);
      case "net":
        return this.session.say(describeLayout(this.layout));
      case "pingall":
        requireForm("pingall");
        return this.pingAll(span);
      case "ping": {
        const [from, to] = requireForm("ping HOST HOST|ADDRESS");
        return this.ping(this.host(from), to, span);
      }
      case "link":
        return this.setLink(...requireForm("link NODE NODE down|up"));
      case "packet":
        if (args.length < 2) throw new Refusal("write: packet HOST DATA, or packet SWITCH:PORT DATA");
        return this.send(text, present(args[0]), span);
    }
    if (hosts.has(first) || topology.switches.has(first)) {
      if (args.length === 0) throw new Refusal(`a command for ${first} is missing`);
      return hosts.has(first) ? this.onHost(this.host(first), rest, span) : this.control(first, rest, restAt);
    }
    if (!isCommand(first)) {
      const hint = didYouMean(first, [...this.firstWords, ...commandNames()]) ?? "'help' lists the commands";
      throw new Refusal(`unknown command '${first}'`, hint);
    }
    const [only, other] = topology.switches;
    if (other !== undefined) throw new Refusal("name the switch first", `as in: ${only} ${text}`);
    return this.control(present(only), text, span);
  }

  private get isCutShort(): boolean {
    return this.isCancelled || this.session.isInterrupted;
  }

  private host(name: string): Host {
    const host = this.layout.hosts.get(name);
    if (host !== undefined) return host;
    throw new Refusal(`the network has no host '${name}'`, didYouMean(name, this.layout.hosts.keys()));
  }

  private control(node: string, text: string, span: Span): void {
    for (const answer of this.testbed.control(node, sourceAt(text, span))) this.session.say(answer);
  }

  private async ping(from: Host, to: string, span: Span): Promise<void> {
    const outcome = await this.pinger.ping(from, /^\d/.test(to) ? to : this.host(to), span);
    const pair = `${from.name} -> ${to}`;
    if ("milliseconds" in outcome) return this.session.say(`${pair}: reply in ${outcome.milliseconds} ms`);
    this.session.say(`${pair}: ${outcome.problem}`);
    this.session.fail(span, `ping ${pair}: ${outcome.problem}`);
  }

  private async pingAll(span: Span): Promise<void> {
    const hosts = [...this.layout.hosts.values()];
    if (hosts.length < 2) throw new Refusal("pingall needs two hosts");
    const problems: string[] = [];
    for (const from of hosts) {
      const row: string[] = [];
      for (const to of hosts.filter((host) => host !== from)) {
        if (this.isCutShort) throw new Refusal("pingall was interrupted");
        const outcome = await this.pinger.ping(from, to, span);
        if ("problem" in outcome) problems.push(`${from.name} -> ${to.name}: ${outcome.problem}`);
        row.push("problem" in outcome ? "X" : to.name);
      }
      this.session.say(`${from.name} -> ${row.join(" ")}`);
      // Lets Ctrl-C in.
      await turn();
    }
    const total = hosts.length * (hosts.length - 1);
    const dropped = Number(((100 * problems.length) / total).toPrecision(3));
    this.session.say(`Results: ${dropped}% dropped (${total - problems.length}/${total} received)`);
    if (problems.length === 0) return;
    const details = problems.slice(0, MOST_PROBLEMS_SHOWN);
    if (problems.length > details.length) details.push(`and ${problems.length - details.length} more`);
    this.session.fail(span, `pingall: ${problems.length} of ${total} pings got no reply`, { details });
  }

  private setLink(one: string, other: string, state: string): void {
    if (state !== "up" && state !== "down") throw new Refusal(`a link goes 'down' or 'up', not '${state}'`);
    const nodesOf = (name: string) =>
      this.layout.hosts.get(name)?.interfaces.map(({ spec }) => spec.name) ?? [name];
    const link = this.layout.topology.links.find(({ ends }) =>
      [one, other].every((name) => one !== other && ends.some(({ node }) => nodesOf(name).includes(node))),
    );
    if (link === undefined) throw new Refusal(`no link joins ${one} and ${other}`);
    this.testbed.catchUp();
    this.testbed.network.setLink(link.ends[0], state);
  }

  private send(text: string, place: string, span: Span): void {
    const { testbed, session } = this;
    const end = parseEndpoint(place);
    this.layout.topology.checkEndpoint(end);
    if (end.port !== undefined) testbed.catalog.parsePort(String(end.port));
    // With a port in place of the name, it is a line of STF.
    const line = text.replace(/(?<=^packet\s+)\S+/, "0".padEnd(place.length));
    const [step] = testbed.stepsOf(sourceAt(line, span));
    if (step?.kind !== "send") throw new Refusal("the prompt sends one packet, not a capture");
    let count = 0;
    testbed.catchUp();
    testbed.watcher = (at, frame) => {
      count++;
      const data = frame.length === 0 ? "no bytes" : printPacketLine(0, frame).replace("packet 0 ", "");
      session.say(`${endpointName(at)} ${at.port === undefined ? "received" : "sent"} ${data}`);
    };
    try {
      testbed.network.send(end, step.bytes);
      testbed.run(span);
    } finally {
      testbed.watcher = undefined;
    }
    if (count === 0) session.say("nothing came out");
  }

  private async onHost(host: Host, text: string, span: Span): Promise<void> {
    const { realHosts, session } = this;
    if (realHosts === undefined) {
      const [, count = "1", to] = HOST_PING.exec(text) ?? [];
      if (to === undefined) {
        throw new Refusal(
          `${host.name} is simulated, and knows only 'ping [-c N] HOST'`,
          "as root, --exec makes hosts real",
        );
      }
      for (let sent = 0; sent < Number(count); sent++) await this.ping(host, to, span);
      return;
    }
    this.running = realHosts.run(host.name, withAddresses(text, this.layout), (line) => session.say(line));
    const status = await this.running.status;
    this.running = undefined;
    if (!this.isCancelled || status !== INTERRUPTED) noteStatus({ text, span }, host.name, status, session);
  }
}
