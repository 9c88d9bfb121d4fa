import { errorAt, warningAt, type Diagnostic } from "../../base/diagnostics.js";
import { formatLocation, locationOf } from "../../base/source.js";
import { PacketFault } from "../../engine/datapath.js";
import type { TableEntry } from "../generated/entities_pb.js";
import { fail, invalid, statusOf } from "../status.js";
import { Arbitration } from "./arbitration.js";
import type { ControllerStream, Notification } from "./controller-stream.js";
import type { Device } from "./device.js";
import { Pipelines, type InitialProgram } from "./pipelines.js";
import { epochMicroseconds, epochNanoseconds } from "./wall-clock.js";

const MAX_PACKET_BYTES = 2 ** 17;
const IDLE_SCAN_MILLISECONDS = 50;
const ENTRIES_PER_NOTIFICATION = 256;

export interface SwitchOptions {
  /** Without one, the switch waits for a controller to send it. */
  readonly program?: InitialProgram;
  /** 1 by default. */
  readonly deviceId?: bigint;
  /** By default 510, or PSA's own. */
  readonly cpuPort?: number;
  readonly seed?: number;
  /** Told of what goes wrong with a packet, as nobody waits for one. */
  readonly warn?: (diagnostic: Diagnostic) => void;
  /** Told of each `log_msg`. */
  readonly log?: (message: string) => void;
}

/** Sees the packets that pass the ports. It may keep them, but not change them. */
export interface PortWatcher {
  arrived?(port: number, packet: Uint8Array): void;
  left?(port: number, packet: Uint8Array): void;
}

/** The switch behind the server: its pipelines, its controllers and its ports. */
export class ServedSwitch {
  readonly pipelines: Pipelines;
  readonly arbitration: Arbitration<ControllerStream>;
  readonly watchers = new Set<PortWatcher>();
  private readonly idleScan: NodeJS.Timeout;
  /** What the latest packet sent out. It is passed on once the datapath is free again. */
  private outputs: [number, Uint8Array][] = [];

  constructor(private readonly options: SwitchOptions) {
    const start = epochMicroseconds();
    this.arbitration = new Arbitration(options.deviceId ?? 1n, () =>
      this.pipelines.forwarding?.digests.forgetSent(),
    );
    this.pipelines = new Pipelines(
      {
        seed: options.seed ?? 0,
        cpuPort: options.cpuPort,
        now: () => epochMicroseconds() - start,
        transmit: (port, packet) => this.outputs.push([port, packet]),
        sendDigests: (value) => this.notify({ case: "digest", value }),
        log: (message, at) => options.log?.(`${formatLocation(at)}: ${message}`),
      },
      options.program,
    );
    this.idleScan = setInterval(() => this.reportIdleEntries(), IDLE_SCAN_MILLISECONDS).unref();
  }

  requireForwarding(): Device {
    return this.pipelines.forwarding ?? fail("FAILED_PRECONDITION", "the switch has no pipeline yet");
  }

  /** Runs a packet to its end. Throws a `StatusError` if it cannot be run, or the program fails on it. */
  receive(port: number, packet: Uint8Array): void {
    const device = this.requireForwarding();
    const { portWidth } = device.ports;
    if (!Number.isInteger(port) || port < 0 || port >= 2 ** portWidth)
      invalid(`there is no port ${port}: a port has ${portWidth} bits`);
    if (packet.length > MAX_PACKET_BYTES) invalid(`a packet may have up to ${MAX_PACKET_BYTES} bytes`);
    for (const watcher of this.watchers) watcher.arrived?.(port, packet);
    try {
      device.process(port, packet);
    } catch (error) {
      if (!(error instanceof PacketFault)) throw statusOf(error);
      this.options.warn?.(errorAt(error.span, `a packet from port ${port}: ${error.message}`));
      fail("ABORTED", `${formatLocation(locationOf(error.span))}: ${error.message}`);
    } finally {
      const { outputs } = this;
      this.outputs = [];
      for (const [egress, bytes] of outputs) this.transmit(device, egress, bytes);
    }
  }

  close(): void {
    clearInterval(this.idleScan);
    this.pipelines.close();
  }

  private transmit({ ports, binding }: Device, port: number, packet: Uint8Array): void {
    for (const watcher of this.watchers) watcher.left?.(port, packet);
    if (port !== ports.cpuPort) return;
    const value = binding.packetIn.split(packet);
    if (value !== undefined) this.notify({ case: "packet", value });
    else
      this.options.warn?.(
        warningAt(undefined, "a packet for the controller is shorter than its 'packet_in' header"),
      );
  }

  private notify(notification: Notification): void {
    for (const primary of this.arbitration.primaries()) primary.notify(notification);
  }

  private reportIdleEntries(): void {
    if (this.arbitration.primaries().length === 0) return;
    const entries: TableEntry[] = [...(this.pipelines.forwarding?.expiredEntries() ?? [])];
    for (let first = 0; first < entries.length; first += ENTRIES_PER_NOTIFICATION) {
      const tableEntry = entries.slice(first, first + ENTRIES_PER_NOTIFICATION);
      this.notify({ case: "idleTimeoutNotification", value: { tableEntry, timestamp: epochNanoseconds() } });
    }
  }
}
