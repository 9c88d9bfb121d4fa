// The types of the library's P4Runtime client and server. They are promised for good, as those of types.ts are.
import type { Controller, DigestReceiver, Packet, Values } from "./types.js";

/** As in a target file. Paths start from the working directory. */
export interface ConnectOptions {
  /** 1 by default. */
  readonly deviceId?: number;
  /** 1 by default. */
  readonly electionId?: number;
  /** "keep", the default, leaves the device's pipeline and state as they are. */
  readonly pipeline?: "keep" | "load";
  readonly p4info?: string;
  readonly deviceConfig?: string;
  readonly tls?: {
    readonly ca?: string;
    readonly certificate?: string;
    readonly key?: string;
    readonly serverName?: string;
  };
  /** For each answer. "20s" by default. */
  readonly timeout?: string;
}

export interface PacketIn {
  readonly payload: Uint8Array;
  readonly metadata: Readonly<Record<string, bigint>>;
}

/** A P4Runtime device of which we are the primary controller. */
export interface RemoteSwitch extends Controller, DigestReceiver {
  /** Metadata that is left out is 0. */
  sendPacketOut(payload: Uint8Array | string, metadata?: Values): Promise<void>;
  /** Gives nothing if none comes in time. It waits "5s" by default. */
  nextPacketIn(timeout?: string): Promise<PacketIn | undefined>;
  close(): Promise<void>;
}

/** As the flags of `stf serve`. */
export interface ServeOptions {
  /** On 127.0.0.1. By default any that is free. */
  readonly port?: number;
  readonly deviceId?: number;
  readonly cpuPort?: number;
  readonly seed?: number;
}

/** A P4Runtime switch in this process. */
export interface Server {
  /** HOST:PORT */
  readonly address: string;
  /** Gives what leaves because of this packet. Text needs a server that was started with its program. */
  send(port: number, packet: Uint8Array | string): Promise<Packet[]>;
  /** A packet that has left for another cause, such as a packet-out. It waits "5s" by default. */
  nextOutput(timeout?: string): Promise<Packet | undefined>;
  close(): Promise<void>;
}
