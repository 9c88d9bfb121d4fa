import type { Controller, Digest, Program, SwitchOptions, TraceStep } from "./types.js";

export interface HostOptions {
  /** With the length of its subnet's prefix, such as "10.0.1.1/24". */
  readonly ip: string;
  readonly mac: string;
  /** The next hop for other subnets. The host asks for its MAC address by ARP, unless that is given. */
  readonly gateway?: { readonly ip: string; readonly mac?: string };
}

/** An end is a host, or a switch's port such as "s1:2". The latency is a duration such as "5ms". */
export type Link = readonly [end: string, otherEnd: string, latency?: string];

export interface NetworkOptions extends SwitchOptions {
  readonly switches: Readonly<Record<string, Program>>;
  readonly hosts: Readonly<Record<string, HostOptions>>;
  readonly links: readonly Link[];
}

/** A packet that reached a host, or left by a port with no link. */
export interface Delivery {
  /** Such as "h2" or "s1:255". */
  readonly place: string;
  readonly bytes: Uint8Array;
  /** The virtual time since the network was made. */
  readonly microseconds: number;
}

/** What became of one packet, and of the hosts' answers to it. */
export interface NetworkOutcome {
  /** In the order of their arrival. */
  readonly outputs: readonly Delivery[];
  readonly digests: readonly (Digest & { readonly switch: string })[];
  /** The text of each `log_msg`, after its switch's name. */
  readonly logs: readonly string[];
  readonly trace: readonly TraceStep[];
}

export interface PingOutcome {
  readonly from: string;
  readonly to: string;
  readonly answered: boolean;
  /** The round trip, if it was answered. */
  readonly microseconds?: number;
  /** The host that took the request, if one did. */
  readonly reached?: string;
  /** What the hosts had against it, such as that one has no route. The wording may change. */
  readonly problems: readonly string[];
  /** What came out besides ARP, the request and its reply. */
  readonly outputs: readonly Delivery[];
}

/** Embedded switches and simulated hosts. Each call runs the network until nothing is on its way. */
export interface Network {
  switch(name: string): Controller;
  /** Sends from a host, or into a port of a switch. Text may use the headers of the first switch on the way. */
  send(place: string, packet: Uint8Array | string): Promise<NetworkOutcome>;
  /** `to` is a host or an address. */
  ping(from: string, to: string): Promise<PingOutcome>;
  /** From each host to each other one. */
  pingAll(): Promise<PingOutcome[]>;
  /** `end` is either end of the link. */
  setLink(end: string, state: "up" | "down"): Promise<void>;
  /** Moves the virtual clock by a duration such as "500ms". */
  advance(duration: string): Promise<void>;
}
