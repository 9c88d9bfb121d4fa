import { Refusal } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import type { Span } from "../../base/source.js";
import type { Journey, TraceStep } from "../../engine/trace.js";
import { walkJourney } from "../../run/traces/walk.js";
import type { RealHosts } from "../exec/real-hosts.js";
import type { Host, Layout } from "./layout.js";
import type { Testbed } from "./testbed.js";

/** How long a real ping waits, beyond the time that the links take. */
const PATIENCE_SECONDS = 1;

export type PingOutcome = { readonly milliseconds: number } | { readonly problem: string };

/** The last thing that a switch or a link did against a packet. */
function lastDropIn(journey: Journey): string | undefined {
  let node = "";
  let missed: string[] = [];
  let drop: string | undefined;
  for (const { item: step } of walkJourney(journey)) {
    if (step.kind === "fork" && step.hop !== undefined) [node, missed] = [step.hop.to.node, []];
    if (step.kind === "table" && step.key.length > 0 && !step.hit) missed.push(step.name);
    const misses = missed.length === 0 ? "" : `, after a miss in ${missed.join(" and ")}`;
    if (step.kind === "drop") drop = `${node === "" ? "" : `at ${node}: `}${step.reason}${misses}`;
    if (step.kind === "output" && step.place?.includes(":"))
      drop = `it leaves by ${step.place}, which has no link${misses}`;
  }
  return drop;
}

/** Pings from simulated hosts, or with the machine's `ping` from real ones. */
export class Pinger {
  constructor(
    private readonly layout: Layout,
    private readonly testbed: Testbed,
    private readonly realHosts: RealHosts | undefined,
  ) {}

  /** `to` is a host, or an address. */
  async ping(from: Host, to: Host | string, span: Span): Promise<PingOutcome> {
    const { layout } = this;
    const owner = typeof to === "string" ? this.ownerOf(to) : to;
    if (owner?.name === from.name) throw new Refusal(`a ping from ${from.name} to itself crosses no link`);
    const way = owner && layout.way(from, owner);
    if (owner !== undefined && way === undefined)
      return { problem: "no switches join them, and hosts do not forward" };
    const address = typeof to === "string" ? to : present(way)[1].address;
    if (this.realHosts !== undefined) return this.pingForReal(this.realHosts, from.name, address);
    return this.simulate(present(way?.[0] ?? from.interfaces.at(-1)).spec.name, address, span);
  }

  /** The host that has an address, with only that interface. */
  private ownerOf(address: string): Host | undefined {
    this.layout.topology.addressOf(address);
    for (const host of this.layout.hosts.values()) {
      const interfaces = host.interfaces.filter((one) => one.address === address);
      if (interfaces.length > 0) return { ...host, interfaces };
    }
    return undefined;
  }

  private simulate(from: string, address: string, span: Span): PingOutcome {
    const { testbed } = this;
    const journey: TraceStep[] = [];
    const result = testbed.guarded(span, () => testbed.network.ping(from, address, journey));
    if (result === undefined) return { problem: "it ends in a fault" };
    const { roundTrip, reached, problems } = result;
    if (roundTrip !== undefined) return { milliseconds: roundTrip / 1000 };
    const lost = reached === undefined ? "the request is lost" : "the reply is lost";
    const causes = problems.length > 0 ? problems.join("; ") : lastDropIn(journey);
    return { problem: causes === undefined ? lost : `${lost} (${causes})` };
  }

  private async pingForReal(hosts: RealHosts, from: string, address: string): Promise<PingOutcome> {
    // ARP may have to go there and back first.
    const seconds = Math.ceil(PATIENCE_SECONDS + (4 * this.layout.slowestWay) / 1e6);
    const output = { stdout: "", stderr: "" };
    const command = hosts.run(from, `LC_ALL=C ping -n -c 1 -W ${seconds} ${address}`, (line, stream) => {
      output[stream] += `${line}\n`;
    });
    const status = await command.status;
    const time = /time[=<]([\d.]+)/.exec(output.stdout)?.[1];
    if (status === 0 && time !== undefined) return { milliseconds: Number(time) };
    return { problem: output.stderr.trim() || `no reply within ${seconds} s` };
  }
}
