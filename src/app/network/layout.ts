import type { Pipeline } from "../../arch/architecture.js";
import type { Span } from "../../base/source.js";
import type { HostSpec, Route, Topology } from "../../network/topology.js";
import type { Word } from "../../script/syntax.js";
import type { Testbed } from "./testbed.js";

/** To the topology, each interface is a host of its own. The first has its host's name. */
export interface Interface {
  readonly spec: HostSpec;
  readonly address: string;
  readonly switch: string;
  readonly port: number;
  /** For a real host, whose interfaces share one routing table, if they differ from those of `spec`. */
  readonly realRoutes?: readonly Route[];
}

export interface Host {
  readonly name: string;
  readonly interfaces: readonly Interface[];
}

/** A network with p4app's addresses. */
export interface Layout {
  readonly topology: Topology;
  readonly hosts: ReadonlyMap<string, Host>;
  /** In microseconds, at least as long as a packet that goes round no loop is on its way. */
  readonly slowestWay: number;
  /** The interfaces by which one host best reaches another, unless no switches join them. */
  way(from: Host, to: Host): readonly [Interface, Interface] | undefined;
}

export interface HostCommand {
  readonly host: string;
  readonly command: Word;
  readonly wait: boolean;
  /** In milliseconds. */
  readonly startupSleep?: number;
}

/** What a `mininet` or `multiswitch` target asks for. */
export interface NetworkPlan {
  /** The target, in its manifest. */
  readonly span: Span;
  readonly hostCommands: readonly HostCommand[];
  readonly after: readonly Word[];
  /** Whether it has a prompt even where its commands run. */
  readonly cli: boolean;
  readonly pcapDump: boolean;
  readonly switchLog: boolean;
  /** Addresses may depend on the program, which commands may yet have to write. */
  build(pipeline: Pipeline): { readonly layout: Layout; readonly configure: (testbed: Testbed) => void };
}

/** Two hex digits of a MAC address. */
export function octet(value: number): string {
  return value.toString(16).padStart(2, "0");
}
